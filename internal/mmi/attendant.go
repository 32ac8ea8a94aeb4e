package mmi

import (
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi/adb"
)

// Attendant is a Driver that stands in for a person all night, so it also looks after the handset around each case.
type Attendant interface {
	Driver
	// Begin makes the handset ready for an attempt, before its preamble.
	Begin(context.Context, Attempt) error
	// Settle follows the preamble, in which the handset's modem may have taken adb away.
	Settle(context.Context) error
	// Step names the step that begins.
	Step(label string)
	// Doubt says what has gone wrong at the bench that may explain a step that did not hold, or returns nil.
	Doubt(context.Context) error
	// Collect leaves evidence in Attempt.EvidenceDir. It is called if the attempt has gone wrong, before End.
	Collect(ctx context.Context, verdict string) error
	// End lets go of whatever the attempt has left pressed or running, however it ended.
	End(context.Context) error
}

// Attempt is what an Attendant is told of one run of a case.
type Attempt struct {
	Case   string
	Number int
	// Kept is set if the last case has left the handset registered.
	Kept bool
	// RunDir is empty for a run that has no folder. EvidenceDir may not exist yet. Both are absolute.
	RunDir, EvidenceDir string
}

// Background is the end of an action that the handset has answered already. The handset's timers run meanwhile,
// so the case must not wait for it.
type Background struct{ done chan error }

// Run calls work, and returns its error, or nil as soon as seen is closed. Wait must come before the next Run.
func (b *Background) Run(seen <-chan struct{}, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-seen:
		b.done = done
		return nil
	}
}

// Wait waits for the last work, and returns its failure if Run has not.
func (b *Background) Wait() error {
	if b.done == nil {
		return nil
	}
	err := <-b.done
	b.done = nil
	if errors.Is(err, context.Canceled) { // its case is over
		return nil
	}
	return err
}

// Outages waits for a phone that adb has lost, and remembers that it did.
type Outages struct {
	Clock clock.Clock
	// Boot is how long one wait may last.
	Boot time.Duration

	seen    error
	count   int
	givenUp bool
}

// Outlast repeats try while it fails with adb.ErrAway. After one wait in vain it waits no more until Forget.
func (o *Outages) Outlast(ctx context.Context, try func() error) error {
	for deadline := o.Clock.Now().Add(o.Boot); ; {
		err := try()
		if !errors.Is(err, adb.ErrAway) {
			return err
		}
		o.Note(err)
		if o.givenUp {
			return err
		}
		if !o.Clock.Now().Before(deadline) {
			o.givenUp = true
			return fmt.Errorf("%w; it did not come back within %v (recovery.boot)", err, o.Boot)
		}
		if err := o.Clock.Sleep(ctx, lookEvery); err != nil {
			return err
		}
	}
}

// Note counts some other trouble that has kept the bench from the screen.
func (o *Outages) Note(err error) {
	o.seen = err
	o.count++
}

// Count grows with each trouble.
func (o *Outages) Count() int { return o.count }

// Doubt is nil unless there was trouble since Forget.
func (o *Outages) Doubt() error {
	if o.seen == nil {
		return nil
	}
	return fmt.Errorf("the bench was kept from the screen for a while: %w", o.seen)
}

// Forget starts afresh.
func (o *Outages) Forget() { o.seen, o.givenUp = nil, false }
