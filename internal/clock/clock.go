// Package clock gives a bench its time: the wall clock, or one that skips idle waits.
package clock

import (
	"context"
	"time"
)

// Clock is the time that cases, the SS and the virtual devices share.
type Clock interface {
	Now() time.Time
	// AfterFunc calls f once d has passed. f must not call Wait or Sleep.
	AfterFunc(d time.Duration, f func()) Timer
	// Wait blocks until wake delivers (true) or the deadline passes (false).
	// Only the goroutine that runs the case may call it.
	Wait(ctx context.Context, deadline time.Time, wake <-chan struct{}) (bool, error)
	// Sleep is Wait with nothing to wake it.
	Sleep(ctx context.Context, d time.Duration) error
	// Wires returns the count of messages in flight. It is nil, and usable, on the wall clock.
	Wires() *Wires
}

// Timer is a pending AfterFunc call.
type Timer interface {
	// Stop reports whether it prevented the call.
	Stop() bool
}

// Until waits for done to hold, testing it whenever wake delivers and once more at the deadline.
func Until(ctx context.Context, c Clock, deadline time.Time, wake <-chan struct{}, done func() bool) (bool, error) {
	for !done() {
		woken, err := c.Wait(ctx, deadline, wake)
		if err != nil {
			return false, err
		}
		if !woken {
			return done(), nil
		}
	}
	return true, nil
}

// Signal wakes one waiter. Signals that nobody has taken yet merge into one.
type Signal chan struct{}

// NewSignal returns a Signal that has not been raised.
func NewSignal() Signal { return make(Signal, 1) }

// Raise never blocks.
func (s Signal) Raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// Wall is the real clock.
type Wall struct{}

// Now implements Clock.
func (Wall) Now() time.Time { return time.Now() }

// AfterFunc implements Clock.
func (Wall) AfterFunc(d time.Duration, f func()) Timer { return time.AfterFunc(d, f) }

// Wires implements Clock.
func (Wall) Wires() *Wires { return nil }

// Wait implements Clock.
func (Wall) Wait(ctx context.Context, deadline time.Time, wake <-chan struct{}) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	t := time.NewTimer(time.Until(deadline))
	defer t.Stop()
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case <-wake:
		return true, nil
	case <-t.C:
		return false, nil
	}
}

// Sleep implements Clock.
func (w Wall) Sleep(ctx context.Context, d time.Duration) error {
	_, err := w.Wait(ctx, time.Now().Add(d), nil)
	return err
}
