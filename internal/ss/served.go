package ss

import (
	"errors"
	"fmt"

	"mcxbench/internal/csc"
	"mcxbench/internal/sipstack"
)

// Class is why a message that the SS has dealt with needs no step.
type Class int

// The first is a remark on the client. The others are notes.
const (
	// Unasked is what the client starts by itself.
	Unasked Class = iota
	// Stale refers to state that the SS does not hold, such as that from before the radio was off.
	Stale
	// Upkeep only keeps things alive: a refresh, a keep-alive, a retransmission.
	Upkeep
	// Foreign is not the MCX client's.
	Foreign
)

// Topic is what a subscription, a publication or a session is for.
type Topic string

// The topics, in the words of a remark.
const (
	RegistrationState Topic = "registration state"
	Documents         Topic = "documents"
	Settings          Topic = "service settings"
	Affiliations      Topic = "affiliations"
	Aliases           Topic = "functional aliases"
	Conference        Topic = "conference events"
	PreEstablished    Topic = "pre-established session"
)

// Served is a message that the SS has answered by itself. A step that tests its Topic may still judge it.
// It is not changed once the Listener has it.
type Served struct {
	Arrival
	Class Class
	Topic Topic // empty if no step tests it
	// Doubtful is set for a Foreign message that a client in error could have sent too.
	Doubtful bool
	// What is a sentence about it, without the Problem.
	What string

	// Notifications are those that it has caused, in order.
	Notifications []*Notification
	// Started is the subscription that a SUBSCRIBE began.
	Started *Subscription
	// Ends is set for a SUBSCRIBE with Expires 0.
	Ends bool
	// Groups are those that a PUBLISH of affiliations asks for.
	Groups []string
}

func (v *Served) String() string {
	if v.Problem == nil {
		return v.What
	}
	return fmt.Sprintf("%s: %.400s", v.What, v.Problem)
}

// InCall reports whether the message belongs to a call, as its session refresh does.
func (v *Served) InCall() bool { return v.Call != nil && v.Call.Opening == nil }

// served tells the Listener.
func (s *Server) served(v *Served) {
	if v.Class != Upkeep {
		s.record.Notef("%s", v)
	}
	s.listener.Served(v)
}

// note tells of a message that no step can have a use for.
func (s *Server) note(class Class, a Arrival, format string, args ...any) {
	s.served(&Served{Arrival: a, Class: class, What: fmt.Sprintf(format, args...)})
}

// refreshed notes a refresh. Many share one note, so it names only their kind.
func (s *Server) refreshed(a Arrival, what string) { s.note(Upkeep, a, "%s%s", refreshOf, what) }

const refreshOf = "the client refreshes "

func (s *Server) upkeep(p sipstack.Packet, what string) {
	s.note(Upkeep, Arrival{At: p.At, Source: p.Peer}, "%s came from %s", what, p.Peer.Addr.Addr())
}

// reject refuses a request that needs no step.
func (s *Server) reject(v *Served, r *refusal) *refusal {
	s.deny(v.incoming, r)
	v.Problem, v.What = r, "the SS refused the client's "+v.Name()
	if IsStale(r) {
		v.Class = Stale
	}
	if errors.Is(r, errGone) && v.user.IMPU == s.settings.Identities.IMPU {
		s.report(Progress{At: v.At, Step: StaleState, SIP: v.Arrival})
	}
	s.served(v)
	return errDone
}

var (
	// errGone is the cause of a 412 or a 481.
	errGone = errors.New("the SS does not hold")
	// errNotAuthorised may come of a client that still counts on an earlier authorisation.
	errNotAuthorised = errors.New("the client has had no service authorisation")
)

// IsStale reports whether a refusal may be due to what a client has kept, so that it could not know better.
func IsStale(err error) bool {
	return errors.Is(err, errGone) || errors.Is(err, errNotAuthorised) || errors.Is(err, csc.ErrStale)
}
