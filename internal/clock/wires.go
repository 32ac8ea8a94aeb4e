package clock

import (
	"context"
	"errors"
	"sync"
	"time"
)

// lostAfter is how long, on the wall clock, a message may stay in flight over loopback.
const lostAfter = time.Minute

// ErrLost means that a message between two virtual parties never arrived.
var ErrLost = errors.New("a message on the virtual bench was sent and never handled")

// Wire is one direction between two loopback sockets, named by their ports.
// From is zero for UDP, where one socket takes the datagrams of every sender.
type Wire struct{ From, To uint16 }

// Wires counts the messages that were sent and are not yet handled. A receiver calls Handled only
// after it has sent its own answers, so the count cannot touch zero in the middle of an exchange.
// All methods do nothing on a nil *Wires.
type Wires struct {
	mu       sync.Mutex
	inFlight map[Wire]int
	total    int
	changed  Signal
}

func newWires() *Wires { return &Wires{inFlight: map[Wire]int{}, changed: NewSignal()} }

// Open starts counting on a wire that has a reader. Messages on other wires hold nothing up.
func (w *Wires) Open(wire Wire) {
	w.update(func() {
		if _, open := w.inFlight[wire]; !open {
			w.inFlight[wire] = 0
		}
	})
}

// Close forgets a wire and whatever was still on it.
func (w *Wires) Close(wire Wire) {
	w.update(func() {
		w.total -= w.inFlight[wire]
		delete(w.inFlight, wire)
	})
}

// Sent is called before a message is written.
func (w *Wires) Sent(wire Wire) { w.add(wire, 1) }

// Handled is called when the receiver is done with a message, or when writing it failed.
func (w *Wires) Handled(wire Wire) { w.add(wire, -1) }

func (w *Wires) add(wire Wire, n int) {
	w.update(func() {
		if count, open := w.inFlight[wire]; open && count+n >= 0 {
			w.inFlight[wire] += n
			w.total += n
		}
	})
}

func (w *Wires) update(f func()) {
	if w == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	f()
	if w.total == 0 {
		w.changed.Raise()
	}
}

func (w *Wires) idle() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.total == 0
}

// settle blocks until nothing is in flight.
func (w *Wires) settle(ctx context.Context) error {
	idle, err := Until(ctx, Wall{}, time.Now().Add(lostAfter), w.changed, w.idle)
	switch {
	case err != nil:
		return err
	case !idle:
		return ErrLost
	}
	return ctx.Err()
}
