package runner

import (
	"context"
	"errors"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
	"mcxbench/internal/virtual/handset"
)

// Rehearsal is a run on a wholly virtual bench that stores nothing.
type Rehearsal struct {
	// Sets are KEY=VALUE settings. The environment does not count.
	Sets []string
	// KeepGoing lets a case go on after a finding, wherever the exchange can.
	KeepGoing bool
	// Editor, unless nil, may change what the virtual handset sends.
	Editor handset.Editor
	// Sinks see every event, one at a time, from the RunStart to the RunEnd.
	Sinks []record.Sink
}

// Rehearse runs the cases in order, once each, on a bench of their own, and returns how each ended.
// It may be called from several goroutines at once. What goes wrong inside a case is that case's verdict.
// An error means bad settings, that ctx has ended, or that the bench broke before the last case.
func Rehearse(ctx context.Context, rehearsal Rehearsal, cases ...*engine.Case) ([]record.CaseEnd, error) {
	s, _, err := station.LoadSettings(settings.Sources{Sets: rehearsal.Sets})
	if err != nil {
		return nil, err
	}
	if !s.WhollyVirtual() || s.Influx.URL != "" {
		return nil, errors.New("a rehearsal takes no real device, no person and no result store")
	}
	var ends []record.CaseEnd
	collect := record.SinkFunc(func(e record.Event) {
		if e.CaseEnd != nil {
			ends = append(ends, *e.CaseEnd)
		}
	})
	rules := schedule.Rules{Rounds: 1, Manner: schedule.Manner{KeepGoing: rehearsal.KeepGoing}}
	r := New(s, cases, rules, Options{})
	r.editor = rehearsal.Editor
	r.sinks = append([]record.Sink{collect}, rehearsal.Sinks...)
	result, err := r.OnThisBench(ctx)
	switch {
	case err != nil:
		return ends, err
	case result.Stopped != "":
		return ends, errors.New("the rehearsal stopped: " + result.Stopped)
	}
	return ends, ctx.Err()
}
