// Package station is the devices of one bench, real or virtual: their lock, their opening, and their recovery.
package station

import (
	"context"
	"errors"
	"fmt"

	"mcxbench/atcmd"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/virtual/handset"
)

// Station runs attempts on one bench, and keeps it fit between them. It knows no plan.
type Station struct {
	devices
	dir      string
	last     engine.Ending
	errors   int  // attempts in a row with the verdict error
	troubles int  // the same, with those whose preamble did not complete
	waited   bool // for a device to come back, during these troubles
}

// Config is what a Station is made of.
type Config struct {
	Settings *settings.Settings
	Clock    clock.Clock
	Record   *record.Recorder
	// Dir is the folder of the run, in which attempts leave their evidence. It may be empty.
	Dir string
	// Person makes the MMI driver that asks somebody. It is called only if ue.mmi.driver is prompt.
	Person func() mmi.Driver
	// Editor, unless nil, may change what the virtual handset sends.
	Editor handset.Editor
}

// New opens nothing yet. The caller holds the Lock of the bench, and calls Shut at the end.
func New(config Config) *Station {
	rig := &engine.Rig{
		Settings: config.Settings,
		Clock:    config.Clock,
		Record:   config.Record,
		Inbox:    engine.NewInbox(string(config.Settings.Identities.IMPU)),
		MMI:      mmi.Nobody{},
		Air:      &engine.Air{},
	}
	st := &Station{dir: config.Dir, devices: devices{Rig: rig, editor: config.Editor}}
	st.chooseMMI(config.Person)
	st.identifyHandset(atcmd.Identity{})
	return st
}

// Attempt records one attempt, from start to its CaseEnd. Call Restore before it.
// With KeepRegistered, it may take over the handset of the last attempt, and may leave it on.
// It leaves the cells and the generator running, until Idle or Shut.
func (st *Station) Attempt(
	ctx context.Context, c *engine.Case, start record.CaseStart, manner schedule.Manner,
) engine.Ending {
	if !manner.KeepRegistered || start.Retry > 0 { // a retry must show whether it was the kept handset
		st.rest(ctx)
	}
	st.last = engine.Run(ctx, st.Rig, c, engine.Turn{
		Start:     start,
		Dir:       st.dir,
		Open:      st.Open,
		Kept:      st.last.Kept,
		Keep:      manner.KeepRegistered,
		Strict:    manner.Strict,
		KeepGoing: manner.KeepGoing,
	})
	switch v := st.last.Verdict; {
	case st.last.Unfinished || v == record.Skipped:
	case v == record.Error:
		st.errors, st.troubles = st.errors+1, st.troubles+1
	case v == record.Inconc && st.last.Step == engine.Preamble, st.last.Untidy:
		st.errors, st.troubles = 0, st.troubles+1
	default:
		st.errors, st.troubles, st.waited = 0, 0, false
	}
	return st.last
}

// Idle keeps a bench from radiating while it waits. It reports whether it switched a kept handset off cleanly.
func (st *Station) Idle(ctx context.Context) (switchedOff bool) {
	wasKept := st.last.Kept != nil
	st.rest(ctx)
	if err := st.RFOff(context.WithoutCancel(ctx)); err != nil {
		st.Record.Warnf("switching RF off: %v", err)
		st.last, st.troubles = engine.Ending{Untidy: true}, st.troubles+1
	} else if !wasKept {
		return false
	}
	if st.last.Untidy {
		st.Restore(ctx) // which connects to the instruments again, and so turns them off
		return false
	}
	return true
}

// rest switches off a handset that was kept registered, even if ctx has ended.
// If that fails, it counts as an untidy postamble.
func (st *Station) rest(ctx context.Context) {
	kept := st.last.Kept
	st.last.Kept = nil
	if kept == nil {
		return
	}
	if err := kept.SwitchOff(ctx); err != nil {
		st.Record.Warnf("switching off after %s: %v", kept.After, err)
		st.last, st.troubles = engine.Ending{Untidy: true}, st.troubles+1
	}
}

// Unfit says why the bench should get no more cases. It is empty while it may.
func (st *Station) Unfit() string {
	switch {
	case st.last.Stuck:
		return "a step hangs and still holds the devices: " + st.last.Reason
	case st.errors >= st.Settings.Recovery.MaxErrors:
		return fmt.Sprintf("%d bench errors in a row (recovery.max_errors), the last: %s", st.errors, st.last.Reason)
	}
	return ""
}

// Shut turns RF off and closes the devices, even if ctx has ended.
func (st *Station) Shut(ctx context.Context) error {
	st.rest(ctx)
	if !st.close(context.WithoutCancel(ctx)) {
		return errors.New("RF may still be on")
	}
	return nil
}
