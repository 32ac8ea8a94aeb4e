package engine

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/clock"
)

const (
	// afterEffect is how long a client may take to react to a bench that was away: SIP's Timer B and Timer F.
	afterEffect = 32 * time.Second
	// A wait that wakes overslept too late leaves the SS catchUp to read what has come meanwhile.
	overslept = 20 * time.Millisecond
	catchUp   = 100 * time.Millisecond
)

// TimedFrom says that the current step is timed from the start of a timer, which may lie many steps back.
func (a *Attempt) TimedFrom(start time.Time) { a.timedFrom = start }

// heldUp returns the hold of the bench that may have caused a step's outcome, or nil.
// It can cause a silence, a delay, a loss, or a message that nobody asked for, but not a wrong field.
func (a *Attempt) heldUp(err error) error {
	o, isOutcome := errors.AsType[*outcome](err)
	if !isOutcome || !o.isFinding() || o.inContent {
		return nil
	}
	since := a.stimulus
	if !a.timedFrom.IsZero() && a.timedFrom.Before(since) {
		since = a.timedFrom
	}
	if cause := o.at.Add(-afterEffect); o.kind == unexpected && cause.Before(since) {
		since = cause
	}
	return a.Record.HeldUp(since)
}

// until is clock.Until, but a hold that is too short to count cannot hide a message that came in time.
func (a *Attempt) until(ctx context.Context, deadline time.Time, done func() bool) (bool, error) {
	waits := a.Clock.Now().Before(deadline)
	came, err := clock.Until(ctx, a.Clock, deadline, a.Inbox.Changes, done)
	if now := a.Clock.Now(); !came && err == nil && waits && now.Sub(deadline) > overslept {
		return clock.Until(ctx, a.Clock, now.Add(catchUp), a.Inbox.Changes, done)
	}
	return came, err
}
