package engine

import (
	"net/netip"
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
		in.Changed.Raise()
	}
}

// Waiting reports whether Next has something.
func (in *Inbox) Waiting() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.waiting) > 0
}

// Next takes the oldest message.
func (in *Inbox) Next() (ss.Arrival, bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.waiting) == 0 {
		return ss.Arrival{}, false
	}
	next := in.waiting[0]
	in.waiting = in.waiting[1:]
	return next, true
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
	if a, waiting := in.Next(); waiting {
		return Unexpected("%s", a)
	}
	return nil
}
