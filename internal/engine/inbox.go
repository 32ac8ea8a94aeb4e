package engine

import (
	"net/netip"
	"slices"
	"sync"

	"mcxbench/internal/clock"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

// maxWaiting is far more than a case leaves unread; the first of them would fail it already.
const maxWaiting = 256

// Inbox holds the handset's messages, in order, until a step judges them.
type Inbox struct {
	// Changed is raised by every arrival and registration. Steps raise it for responses too.
	Changed clock.Signal

	impu    string
	mu      sync.Mutex
	host    netip.Addr // that the handset last registered from
	waiting []ss.Arrival
	filled  chan struct{}
}

// NewInbox returns the inbox of the handset with that public user identity.
func NewInbox(impu string) *Inbox { return &Inbox{Changed: clock.NewSignal(), impu: impu} }

// Registered implements ss.Listener.
func (in *Inbox) Registered(_ *ss.Server, b ss.Binding) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if sipmsg.SameURI(string(b.User.IMPU), in.impu) {
		in.host = b.Source.Addr.Addr()
	}
	in.Changed.Raise()
}

// Arrived implements ss.Listener. What other hosts and other users send is not held against the handset.
func (in *Inbox) Arrived(a ss.Arrival) {
	in.mu.Lock()
	defer in.mu.Unlock()
	foreign := in.host.IsValid() && a.Source.Addr.Addr() != in.host || a.Sender != "" && !sipmsg.SameURI(a.Sender, in.impu)
	if !foreign && len(in.waiting) < maxWaiting {
		in.waiting = append(in.waiting, a)
		if in.filled != nil {
			close(in.filled)
			in.filled = nil
		}
		in.Changed.Raise()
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

// Filled returns a channel that is closed when the next message comes.
func (in *Inbox) Filled() <-chan struct{} {
	in.mu.Lock()
	defer in.mu.Unlock()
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

// Quiet returns Unexpected for the oldest message, if there is one.
func (in *Inbox) Quiet() error {
	if a, waiting := in.Take(Any); waiting {
		return Unexpected("%s", a)
	}
	return nil
}
