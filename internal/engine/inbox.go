package engine

import (
	"slices"
	"sync"

	"mcxbench/internal/clock"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// maxWaiting is far more than a case leaves unread; the first of them would fail it already.
const maxWaiting = 256

// Inbox holds the handset's messages, in order, until a step judges them. Apart from those it holds what
// the SS has served by itself, which becomes remarks and notes unless a step claims it.
type Inbox struct {
	// Changes is raised by every arrival and registration. Steps raise it for responses too.
	Changes clock.Signal

	impu    string
	mu      sync.Mutex
	service mc.Service // of the case
	waiting []ss.Arrival
	served  []*ss.Served
	ledger  ledger
	excuse  *Excuse

	filled       chan struct{}
	awaitedTopic ss.Topic
}

// NewInbox returns the inbox of the handset with that public user identity.
func NewInbox(impu string) *Inbox { return &Inbox{Changes: clock.NewSignal(), impu: impu} }

// SetService names the service that the case tests.
func (in *Inbox) SetService(service mc.Service) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.service, in.excuse = service, nil
}

// Registered implements ss.Listener.
func (in *Inbox) Registered(*ss.Server, ss.Binding) { in.Changes.Raise() }

// Changed implements ss.Listener.
func (in *Inbox) Changed() { in.Changes.Raise() }

// Arrived implements ss.Listener. What other users send is not held against the handset, and nor are
// the location reports of its other service, which an earlier case may have asked for.
func (in *Inbox) Arrived(a ss.Arrival) {
	in.mu.Lock()
	ofOtherService := a.Service != "" && in.service != "" && a.Service != in.service
	excuse := in.excuse
	in.mu.Unlock()
	switch {
	case in.isOfAnother(a):
		in.Served(ofAnother(a))
	case ofOtherService:
		in.Served(&ss.Served{Arrival: a, What: "the client sends " + a.Service.Name() + " location reports, in a case of another service"})
	case excuse != nil && excuse.Fits(a):
		in.decline(a, excuse)
	default:
		in.hold(a)
	}
}

func (in *Inbox) hold(a ss.Arrival) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.waiting) < maxWaiting {
		in.waiting = append(in.waiting, a)
		in.fill()
		in.Changes.Raise()
	}
}

func (in *Inbox) fill() {
	if in.filled != nil {
		close(in.filled)
		in.filled = nil
	}
}

// Any matches every message.
func Any(ss.Arrival) bool { return true }

// Has reports whether a message that matches is waiting.
func (in *Inbox) Has(match func(ss.Arrival) bool) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return slices.ContainsFunc(in.waiting, match)
}

// Take takes the oldest message that matches.
func (in *Inbox) Take(match func(ss.Arrival) bool) (ss.Arrival, bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	i := slices.IndexFunc(in.waiting, match)
	if i < 0 {
		return ss.Arrival{}, false
	}
	a := in.waiting[i]
	in.waiting = slices.Delete(in.waiting, i, i+1)
	return a, true
}

// Filled returns a channel that is closed when the next message comes that needs a step,
// or that the client starts on a topic. The topic may be empty.
func (in *Inbox) Filled(topic ss.Topic) <-chan struct{} {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.awaitedTopic = topic
	if in.filled == nil {
		in.filled = make(chan struct{})
	}
	return in.filled
}

// Drain takes every message.
func (in *Inbox) Drain() []ss.Arrival {
	in.mu.Lock()
	defer in.mu.Unlock()
	all := in.waiting
	in.waiting = nil
	return all
}

// Quiet returns Unasked for the oldest message, if there is one.
func (in *Inbox) Quiet() error {
	if a, waiting := in.Take(Any); waiting {
		return Unasked(a, "")
	}
	return nil
}
