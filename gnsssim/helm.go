package gnsssim

import (
	"context"
	"fmt"
	"sync"
	"time"

	"mcxbench/internal/clock"
)

// stride is how often a generator gets a new position, unless it is told only of the corners of a route.
const stride = 250 * time.Millisecond

// helm steers a receiver along a route from timers. On the skipping clock they run inside a wait, so mu is never
// held across one. A driver abandons the route before it starts or stops, and then needs no lock.
type helm struct {
	clock clock.Clock

	mu       sync.Mutex
	route    Route // of the running simulation; one point while standing
	setOff   time.Time
	steering *steering // nil unless the receiver is under way
	lost     error     // why the receiver is no longer on its route
}

// steering is the rest of one Move.
type steering struct {
	timer clock.Timer
	leg   int           // the point that the receiver last passed
	due   time.Duration // of the next command, from setting off
}

// order sends what is due, and sets when the next command is. It runs under the lock of the helm.
type order func(context.Context, *steering) (arrived bool, err error)

func (h *helm) standAt(p Position) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.route = Route{Points: []Position{p}}
}

// follow gives the first order, and leaves the rest to the timers.
func (h *helm) follow(ctx context.Context, route Route, next order) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case len(h.route.Points) == 0:
		return errNotStarted
	case route.check() != nil:
		return route.check()
	}
	h.letGo()
	h.route, h.setOff, h.steering = route, h.clock.Now(), &steering{}
	h.steer(ctx, next)
	return h.lost
}

func (h *helm) steer(ctx context.Context, next order) {
	s := h.steering
	arrived, err := next(ctx, s)
	if err != nil {
		h.lost = fmt.Errorf("the receiver has left its route: %w", err)
	}
	if arrived || err != nil {
		h.steering = nil
		return
	}
	s.timer = h.clock.AfterFunc(h.setOff.Add(s.due).Sub(h.clock.Now()), func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.steering == s {
			h.steer(context.WithoutCancel(ctx), next)
		}
	})
}

// strideOn returns the time on the route that an order is for, and makes the next one due a stride later.
func (h *helm) strideOn(s *steering) time.Duration {
	elapsed := max(h.clock.Now().Sub(h.setOff).Truncate(stride), s.due)
	s.due = elapsed + stride
	return elapsed
}

func (h *helm) position(at time.Time) (Position, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.route.At(at.Sub(h.setOff)), h.lost
}

// abandon forgets the route, and reports whether the receiver may still be moving.
func (h *helm) abandon() (moving bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	moving = h.steering != nil || h.lost != nil
	h.letGo()
	h.route, h.lost = Route{}, nil
	return moving
}

func (h *helm) letGo() {
	if h.steering != nil && h.steering.timer != nil {
		h.steering.timer.Stop()
	}
	h.steering = nil
}
