package bench

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
)

// Case is a case that a bench can run. Package scenarios makes them.
type Case interface {
	// Script is for this package alone.
	Script() *engine.Case
}

// Options tune a run. The zero value runs silently and stores nothing.
type Options struct {
	// Dir is the run's own folder, for the journal and the reports. It must not hold a run, but for Resume.
	Dir string
	// Realtime keeps the clock of a wholly virtual bench from skipping idle waits.
	Realtime bool
	// Console shows the run, and the questions of the prompt MMI; Input brings their answers.
	Console io.Writer
	Input   io.Reader
	// Listen, unless empty, is the HOST:PORT of the live page. Token guards it; beyond loopback one is
	// made up if it is empty. The Console shows the address.
	Listen, Token string
}

// Run runs the cases in order, once each. Cancelling ctx ends the run, with RF off and its outputs whole.
// An error with no Result means that the run could not start; one with a Result, that outputs could not
// be written or RF may still be on. What goes wrong inside a case is that case's verdict.
func Run[C Case](ctx context.Context, config *Config, cases []C, options Options) (*Result, error) {
	return newRun(config.settings, cases, schedule.Rules{Rounds: 1}, options).onThisBench(ctx)
}

// run is a plan and its record. Its schedule says which attempt comes next; a station runs it.
type run struct {
	settings *settings.Settings
	cases    []*engine.Case
	rules    schedule.Rules
	options  Options
	stored   *storedPlan // nil if the run cannot be resumed
	resumed  bool

	schedule *schedule.Schedule
	out      *outputs
}

func newRun[C Case](s *settings.Settings, cases []C, rules schedule.Rules, options Options) *run {
	r := &run{settings: s, rules: rules, options: options}
	for _, c := range cases {
		r.cases = append(r.cases, c.Script())
	}
	r.schedule = schedule.New(r.ids(), rules)
	return r
}

func (r *run) ids() (ids []string) {
	for _, c := range r.cases {
		ids = append(ids, c.ID)
	}
	return ids
}

func (r *run) runStart(bench string, s queue.Simulation, deviations []string) *record.RunStart {
	return &record.RunStart{
		Format: record.Format, Bench: bench, Virtual: len(s.Devices) > 0, VirtualDevices: s.Devices,
		Faults: s.Faults, SkippingClock: s.SkippingClock, Deviations: deviations,
		Cases: r.ids(), Repeat: r.rules.Rounds,
	}
}

// script returns the case of a job. Run may be given several cases with one ID; they take turns.
func (r *run) script(job schedule.Job) *engine.Case {
	same := slices.DeleteFunc(slices.Clone(r.cases), func(c *engine.Case) bool { return c.ID != job.ID })
	return same[r.schedule.Attempts(job.ID)%len(same)]
}

// onThisBench runs the whole plan on the bench of the settings.
func (r *run) onThisBench(ctx context.Context) (*Result, error) {
	if err := ss.Check(r.settings); err != nil {
		return nil, err
	}
	purpose := "a run"
	if dir, err := filepath.Abs(r.options.Dir); err == nil && r.options.Dir != "" {
		purpose = "the run in " + dir
	}
	release, err := lockDevices(r.settings, purpose)
	if err != nil {
		return nil, err
	}
	defer release()
	working, halt := context.WithCancelCause(ctx)
	defer halt(nil)
	start := r.runStart(r.settings.Name, simulationOf(r.settings, r.options.Realtime), r.settings.Deviations())
	if err := r.openOutputs(start, halt); err != nil {
		return nil, err
	}
	stopped, rfErr := r.work(working, newStation(r.settings, r.out.clock, r.out.record, r.person))
	result, err := r.finish(record.RunEnd{Interrupted: ctx.Err() != nil, Stopped: stopped})
	return result, errors.Join(rfErr, err)
}

func (r *run) work(ctx context.Context, st *station) (stopped string, err error) {
	defer func() { err = st.shut(ctx) }()
	if r.out.past.killed {
		// RF may be on, with no case left to turn it off; and after a power cut the PC is up before the devices.
		if err := st.patiently(ctx, st.open); err != nil {
			st.Record.Warnf("after the resume: %v", err)
		}
	}
	stop := func() bool {
		stopped = cmp.Or(r.stopReason(ctx), st.unfit())
		return stopped != "" || ctx.Err() != nil
	}
	for r.schedule.Waiting() && !stop() {
		if st.restore(ctx); stop() {
			break
		}
		job, _ := r.schedule.Next()
		st.attempt(ctx, r.script(job), r.schedule.Start(job), r.rules.Manner)
		r.out.refresh()
	}
	return stopped, nil
}

// stopReason says why no more attempts should start, an interruption apart. It is empty while they may.
func (r *run) stopReason(ctx context.Context) string {
	var halt *engine.Halt
	switch {
	case errors.As(context.Cause(ctx), &halt):
		return halt.Reason
	case r.out.page != nil && r.out.page.Stopping():
		return "somebody asked for that on the live page"
	}
	return r.schedule.Stop(time.Now())
}

// finish lists the cases that never ran, and closes the outputs.
func (r *run) finish(end record.RunEnd) (*Result, error) {
	reason := "not run: " + cmp.Or(end.Stopped, "the run was interrupted")
	for _, c := range r.cases {
		if !slices.ContainsFunc(r.out.summary.Cases, func(ran CaseResult) bool { return ran.ID == c.ID }) {
			engine.NotRun(r.out.record, c, reason)
		}
	}
	err := r.out.close(end)
	return r.out.summary.result(), err
}
