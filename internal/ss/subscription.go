package ss

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
)

const (
	// maxSubscriptions is how many are kept; the oldest goes first.
	maxSubscriptions = 1024
	// usualExpiry is for a request that names none (RFC 3261 20.19).
	usualExpiry = 3600
	// forEver is the Expires that TS 24.379 gives a subscription or a publication.
	forEver = math.MaxUint32
)

// ErrUnsubscribed means that a subscription has ended.
var ErrUnsubscribed = errors.New("the client's subscription has ended")

// Subscription is a client's subscription to an event package (RFC 6665).
type Subscription struct {
	party
	// Opening is the SUBSCRIBE that began it. It is nil for documents and for the registration state.
	Opening *Served

	dialog      call.Dialog
	topic       Topic
	service     mc.Service
	eventHeader string
	host        string // of the server that notifies
	version     int
	expires     time.Time
	expiry      clock.Timer
	ended       string // the reason of its last NOTIFY; empty while it lasts
	queue       []*Notification

	subject      string            // whose affiliations or aliases
	call         *Call             // of a conference
	participants []conference.User // of a conference
	published    bool              // the conference follows TS 36.579-6 V16.2.0
	watched      watched           // of documents
	keys         keyring           // nil unless the dialog has a CSK of its own, or goes in clear
}

// expiresOf returns the seconds that a SUBSCRIBE or a PUBLISH asks for.
func expiresOf(m *sipmsg.Message) uint32 {
	seconds, err := strconv.ParseUint(m.Get("Expires"), 10, 32)
	if errors.Is(err, strconv.ErrSyntax) {
		return usualExpiry
	}
	return uint32(seconds) // the highest, if it is out of range
}

func (sub *Subscription) key() xpk {
	if sub.keys != nil {
		return sub.keys[sub.service]
	}
	return sub.server.keyring(sub.user)[sub.service]
}

// subscribe answers a SUBSCRIBE with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1. The caller must notify.
func (s *Server) subscribe(a Arrival, topic Topic, service mc.Service, host string) *Subscription {
	m, sub := a.Request, a.Subscription
	response := m.Response(200, "OK")
	response.Add("Record-Route", s.pcscf(a.Binding))
	if sub == nil {
		sub = &Subscription{topic: topic, service: service, eventHeader: m.Get("Event"), host: host}
		sub.party = party{server: s, user: a.user}
		sub.dialog.Accept(m, response)
		sub.dialog.State.Target = m.URI
		if topic == Conference {
			sub.joinConference(m.URI)
		}
		if len(s.subscriptions) == maxSubscriptions {
			s.subscriptions[0].drop()
		}
		s.subscriptions = append(s.subscriptions, sub)
	}
	seconds := expiresOf(m)
	response.Add("Contact", "<"+sub.dialog.State.Target+">")
	response.Add("Expires", fmt.Sprint(seconds))
	s.respond(a.incoming, response)
	sub.grant(time.Duration(seconds) * time.Second)
	return sub
}

func (sub *Subscription) grant(d time.Duration) {
	s := sub.server
	if sub.expiry != nil {
		sub.expiry.Stop()
	}
	if sub.expires = s.clock.Now().Add(d); d == 0 {
		sub.end("timeout")
		return
	}
	sub.expiry = s.after(d, func() {
		if sub.ended == "" && !s.clock.Now().Before(sub.expires) {
			sub.end("timeout")
			sub.notifyState("")
		}
	})
}

// end makes the next NOTIFY the last (RFC 6665 4.2.2).
func (sub *Subscription) end(reason string) {
	s := sub.server
	if sub.ended = cmp.Or(sub.ended, reason); sub.expiry != nil {
		sub.expiry.Stop()
	}
	s.subscriptions = slices.DeleteFunc(s.subscriptions, func(other *Subscription) bool { return other == sub })
}

// drop ends a subscription without telling the client.
func (sub *Subscription) drop() {
	sub.end("noresource")
	sub.abandon(ErrUnsubscribed)
}

func (s *Server) dropSubscriptions(match func(*Subscription) bool) {
	for _, sub := range slices.Clone(s.subscriptions) {
		if match(sub) {
			sub.drop()
		}
	}
}

// subscriptionsTo lists those of one user and service.
func (s *Server) subscriptionsTo(topic Topic, b Binding, service mc.Service) []*Subscription {
	return slices.DeleteFunc(slices.Clone(s.subscriptions), func(sub *Subscription) bool {
		return sub.topic != topic || sub.service != service || sub.user.IMPU != b.User.IMPU
	})
}

// Subscribed returns the latest subscription of a client to the state of a user, or nil.
// One to the client's call or to its settings is about its own user.
func (s *Server) Subscribed(b Binding, topic Topic, service mc.Service, user string) *Subscription {
	s.state.Lock()
	defer s.state.Unlock()
	for _, sub := range slices.Backward(s.subscriptionsTo(topic, b, service)) {
		if sub.isAbout(user) {
			return sub
		}
	}
	return nil
}

func (sub *Subscription) isAbout(user string) bool {
	return mc.SameID(cmp.Or(sub.subject, sub.user.ServiceID(sub.service)), user)
}

// request takes a SUBSCRIBE in the subscription's dialog.
func (sub *Subscription) request(a *Arrival) {
	a.Subscription, a.Service = sub, sub.service
	a.Before = sub.dialog.Take(a.Request)
	if sub.keys != nil {
		a.keys = sub.keys
	}
}

// subscriptionIn returns the subscription whose dialog a request is in, or nil.
func (s *Server) subscriptionIn(m *sipmsg.Message) *Subscription {
	if i := slices.IndexFunc(s.subscriptions, func(sub *Subscription) bool { return sub.dialog.Has(m) }); i >= 0 {
		return s.subscriptions[i]
	}
	return nil
}

// subscribeRegistration takes the subscription that every IMS client makes (TS 24.229 5.1.1.3).
// other is nil for the client's.
func (s *Server) subscribeRegistration(a *Arrival, other *otherStack) *refusal {
	if inDialog(a.Request) {
		sub := s.subscriptionIn(a.Request)
		if sub == nil {
			return s.reject(&Served{Arrival: *a}, noSubscription())
		}
		sub.request(a)
		if other == nil {
			s.refreshed(*a, "a subscription")
		}
	}
	sub := s.subscribe(*a, RegistrationState, "", SCSCF)
	sub.other = other
	sub.notifyState("")
	return errDone
}

func (sub *Subscription) registrationState() sipmsg.Part {
	body := reginfo.Marshal(sub.version, string(sub.user.IMPU), sub.binding().Contact.URI())
	sub.version++
	return sipmsg.Part{Type: reginfo.Type, Content: body}
}

// open answers and notifies a SUBSCRIBE to an MC server, whether it begins, refreshes or ends the subscription.
func (s *Server) open(v *Served, subject string) *refusal {
	sub := s.subscribe(v.Arrival, v.Topic, v.Service, s.serverHost(v.Service))
	v.Ends = sub.ended != ""
	name := fmt.Sprint(v.Service.Name(), " ", v.Topic)
	switch {
	case v.Subscription != nil && v.Ends:
		v.What = "the client ends its subscription to " + name + " by itself"
	case v.Subscription != nil:
		v.Class, v.What = Upkeep, refreshOf+"a subscription"
	case v.Ends:
		v.What = "the client fetches " + name + " by itself"
	default:
		v.What = "the client subscribes to " + name + " by itself"
	}
	if v.Subscription == nil {
		v.Started, sub.Opening, sub.subject = sub, v, subject
	}
	v.Notifications = []*Notification{sub.notifyState("")}
	s.served(v)
	return errDone
}
