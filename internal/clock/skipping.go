package clock

import (
	"context"
	"slices"
	"sort"
	"sync"
	"time"
)

// Skipping is the clock of a wholly virtual bench. It stands still except inside Wait, and there it
// jumps to the next timer only when no message is in flight. Work takes no time on it, so the load
// of the machine cannot move one event past another.
type Skipping struct {
	wires *Wires

	mu     sync.Mutex
	now    time.Time
	timers []*skippingTimer // by due time, then by creation
}

type skippingTimer struct {
	clock *Skipping
	due   time.Time
	f     func()
}

// NewSkipping returns a clock that shows start.
func NewSkipping(start time.Time) *Skipping {
	return &Skipping{now: start.Round(0), wires: newWires()}
}

// Now implements Clock.
func (c *Skipping) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now
}

// Wires implements Clock.
func (c *Skipping) Wires() *Wires { return c.wires }

// AfterFunc implements Clock. f runs on the goroutine that is in Wait.
func (c *Skipping) AfterFunc(d time.Duration, f func()) Timer {
	c.mu.Lock()
	defer c.mu.Unlock()
	t := &skippingTimer{clock: c, due: c.now.Add(max(d, 0)), f: f}
	i := sort.Search(len(c.timers), func(i int) bool { return c.timers[i].due.After(t.due) })
	c.timers = slices.Insert(c.timers, i, t)
	return t
}

func (t *skippingTimer) Stop() bool {
	c := t.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.Index(c.timers, t)
	if i >= 0 {
		c.timers = slices.Delete(c.timers, i, i+1)
	}
	return i >= 0
}

// Wait implements Clock. A timer that is due at the deadline fires before the wait ends.
func (c *Skipping) Wait(ctx context.Context, deadline time.Time, wake <-chan struct{}) (bool, error) {
	for {
		if err := c.wires.settle(ctx); err != nil {
			return false, err
		}
		select {
		case <-wake:
			return true, nil
		default:
		}
		f := c.advance(deadline)
		if f == nil {
			return false, nil
		}
		f()
	}
}

// Sleep implements Clock.
func (c *Skipping) Sleep(ctx context.Context, d time.Duration) error {
	_, err := c.Wait(ctx, c.Now().Add(d), nil)
	return err
}

// advance moves to the next timer and returns its function, or moves to the deadline and returns nil.
func (c *Skipping) advance(deadline time.Time) func() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.timers) == 0 || c.timers[0].due.After(deadline) {
		if deadline.After(c.now) {
			c.now = deadline
		}
		return nil
	}
	t := c.timers[0]
	c.timers = slices.Delete(c.timers, 0, 1)
	c.now = t.due
	return t.f
}
