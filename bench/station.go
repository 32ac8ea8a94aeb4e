package bench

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
)

// station runs attempts on one bench, and keeps it fit between them. It knows no plan and no folder.
type station struct {
	devices
	last     engine.Ending
	errors   int  // attempts in a row with the verdict error
	troubles int  // the same, with those whose preamble did not complete
	waited   bool // for a device to come back, during these troubles
}

// newStation opens nothing yet. The caller holds the lock of the bench.
func newStation(s *settings.Settings, c clock.Clock, events *record.Recorder, person func() mmi.Driver) *station {
	rig := &engine.Rig{Settings: s, Clock: c, Record: events, Inbox: engine.NewInbox(string(s.Identities.IMPU)), MMI: mmi.Nobody{}}
	st := &station{devices: devices{Rig: rig}}
	st.chooseMMI(person)
	st.identifyHandset(atcmd.Identity{})
	return st
}

// attempt records one attempt, from start to its CaseEnd. Call restore before it.
// With KeepRegistered, it may take over the handset of the last attempt, and may leave it and RF on.
func (st *station) attempt(ctx context.Context, c *engine.Case, start record.CaseStart, manner schedule.Manner) {
	if !manner.KeepRegistered || start.Retry > 0 { // a retry must show whether it was the kept handset
		st.rest(ctx)
	}
	st.last = engine.Run(ctx, st.Rig, c, engine.Turn{Start: start, Open: st.open, Kept: st.last.Kept, Keep: manner.KeepRegistered, Strict: manner.Strict})
	switch v := st.last.Verdict; {
	case st.last.Unfinished || v == record.Skipped:
	case v == record.Error:
		st.errors, st.troubles = st.errors+1, st.troubles+1
	case v == record.Inconc && st.last.Step == engine.Preamble, st.last.Untidy:
		st.errors, st.troubles = 0, st.troubles+1
	default:
		st.errors, st.troubles, st.waited = 0, 0, false
	}
}

// rest switches off a handset that was kept registered, and its RF, even if ctx has ended.
// If that fails, it counts as an untidy postamble.
func (st *station) rest(ctx context.Context) {
	kept := st.last.Kept
	if st.last.Kept = nil; kept == nil {
		return
	}
	if err := kept.SwitchOff(ctx); err != nil {
		st.Record.Warnf("switching off after %s: %v", kept.After, err)
		st.last, st.troubles = engine.Ending{Untidy: true}, st.troubles+1
	}
}

// unfit says why the bench should get no more cases. It is empty while it may.
func (st *station) unfit() string {
	switch {
	case st.last.Stuck:
		return "a step hangs and still holds the devices: " + st.last.Reason
	case st.errors >= st.Settings.Recovery.MaxErrors:
		return fmt.Sprintf("%d bench errors in a row (recovery.max_errors), the last: %s", st.errors, st.last.Reason)
	}
	return ""
}

// shut turns RF off and closes the devices, even if ctx has ended.
func (st *station) shut(ctx context.Context) error {
	if st.rest(ctx); !st.close(context.WithoutCancel(ctx)) {
		return errors.New("RF may still be on")
	}
	return nil
}
