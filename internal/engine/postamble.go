package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/wire/mc"
)

// Kept is a handset that a case has left registered.
type Kept struct {
	After                       string // the ID of that case
	Service                     mc.Service
	ChatGroup, MultiTalkerGroup bool
	Registered                  time.Time // when the registration began
	ClientID                    string
	Serving                     int
	Neighbours                  []int

	switchOff cleanups
}

// SwitchOff does what the postamble left out, even if ctx has ended.
func (k *Kept) SwitchOff(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), postambleLimit)
	defer cancel()
	return k.switchOff.run(ctx)
}

// cleanups run last to first, and all of them whichever fails.
type cleanups []func(context.Context) error

func (c *cleanups) run(ctx context.Context) (err error) {
	for _, cleanup := range slices.Backward(*c) {
		err = cmp.Or(err, cleanup(ctx))
	}
	*c = nil
	return err
}

// Defer adds work to the postamble, which runs however the case ends.
func (a *Attempt) Defer(cleanup func(context.Context) error) {
	a.cleanups = append(a.cleanups, cleanup)
}

// DeferRFOff has the postamble switch the cells and the generator off, unless they are fit for the next case.
func (a *Attempt) DeferRFOff() { a.usesRF = true }

// SwitchRFOff is Rig.RFOff within an attempt.
func (a *Attempt) SwitchRFOff(ctx context.Context) error {
	defer a.Spend(OnInstruments)()
	return a.RFOff(ctx)
}

// DeferOff is Defer for switching the handset off, which comes last, and not at all if the handset is kept.
func (a *Attempt) DeferOff(off func(context.Context) error) { a.switchOff = append(a.switchOff, off) }

// StartOver switches off a handset that was kept and is of no use, and drops the watches.
func (a *Attempt) StartOver(ctx context.Context) error {
	a.Kept, a.watches = nil, nil
	ctx, release := a.windingUp(ctx)
	defer release()
	return cmp.Or(a.cleanups.run(ctx), a.switchOff.run(ctx))
}

// windingUp outlasts ctx, so that an interruption cannot leave RF on.
func (a *Attempt) windingUp(ctx context.Context) (context.Context, func()) {
	return a.guard(context.WithoutCancel(ctx), postambleLimit, fmt.Sprint("it did not end within ", postambleLimit))
}

func isOfBench(err error) bool {
	_, isOutcome := errors.AsType[*outcome](err)
	return err != nil && !isOutcome
}

// postamble can spoil a pass, and leaves any other verdict as it is.
func (a *Attempt) postamble(ctx context.Context, end *record.CaseEnd, keep bool) {
	ctx, release := a.windingUp(ctx)
	defer release()
	passed, unsound, text := end.Verdict == record.Pass, false, "Switch the handset off"
	if keep = keep && passed && a.Keep != nil; keep {
		text += ", unless it can stay registered"
	}
	result, stop := a.step(ctx, Step{Label: Postamble, Text: text, Run: func(ctx context.Context) error {
		var err error
		if passed {
			err = a.Health(ctx)
			unsound, err = err != nil, cmp.Or(err, a.Inbox.Quiet())
		}
		if err = cmp.Or(err, a.cleanups.run(ctx)); keep && err == nil {
			if a.ending.Kept = a.Keep(); a.ending.Kept != nil {
				a.ending.Kept.switchOff = a.switchOff
				return nil
			}
		}
		err = cmp.Or(err, a.switchOff.run(ctx))
		if a.usesRF && (a.Air.Unknown || a.ending.Unfinished || end.Verdict == record.Error || isOfBench(err)) {
			return cmp.Or(err, a.SwitchRFOff(ctx))
		}
		return err
	}})
	a.ending.Untidy = result.Verdict == record.Error
	if passed && stop {
		end.Verdict, end.Reason = result.Verdict, reason(result)
	}
	for n := range end.Purposes {
		if unsound {
			end.Purposes[n] = record.Error
		}
	}
}
