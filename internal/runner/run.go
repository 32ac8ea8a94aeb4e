// Package runner runs a plan: it keeps the schedule, the outputs, and the stored plan from which a run resumes.
package runner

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
	"mcxbench/internal/record/timing"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/station"
	"mcxbench/internal/virtual/handset"
)

// Options tune a run. bench.Options describes them, and converts to this type.
type Options struct {
	Dir           string
	Realtime      bool
	Console       io.Writer
	Input         io.Reader
	Listen, Token string
}

// Run is a plan and its record. Its schedule says which attempt comes next. OnThisBench runs them all;
// whoever runs them elsewhere calls Open, then Refresh after each attempt, then Finish.
type Run struct {
	Cases    []*engine.Case
	Rules    schedule.Rules
	Schedule *schedule.Schedule

	settings *settings.Settings
	options  Options
	stored   *storedPlan // nil if the run cannot be resumed
	resumed  bool
	editor   handset.Editor // of the virtual handset; may be nil
	sinks    []record.Sink  // besides the outputs
	limits   *timing.Judge
	out      *outputs
}

// New returns a run that cannot be resumed.
func New(s *settings.Settings, cases []*engine.Case, rules schedule.Rules, options Options) *Run {
	r := &Run{Cases: cases, Rules: rules, settings: s, options: options, limits: timing.NewJudge(nil)}
	r.AddSink(record.SinkFunc(func(e record.Event) { r.limits.Take(e) }))
	r.Schedule = schedule.New(r.ids(), rules)
	return r
}

// AddSink lets a sink see every event, besides the outputs. It must come before the run is opened.
func (r *Run) AddSink(sink record.Sink) { r.sinks = append(r.sinks, sink) }

func (r *Run) ids() (ids []string) {
	for _, c := range r.Cases {
		ids = append(ids, c.ID)
	}
	return ids
}

// Start returns the first event of the run, for Open.
func (r *Run) Start(bench string, s queue.Simulation, deviations []string) *record.RunStart {
	return &record.RunStart{
		Format:         record.Format,
		Bench:          bench,
		Virtual:        len(s.Devices) > 0,
		VirtualDevices: s.Devices,
		Faults:         s.Faults,
		SkippingClock:  s.SkippingClock,
		Deviations:     deviations,
		Cases:          r.ids(),
		Repeat:         r.Rules.Rounds,
		Program:        new(Program()),
	}
}

// Record is the record of a run that is open.
func (r *Run) Record() *record.Recorder { return r.out.record }

// Say shows a line on the console of a run that is open, and keeps it out of the record.
func (r *Run) Say(line string) { r.out.console.Say(line) }

// Refresh brings the files of the run up to date. It is called between attempts.
func (r *Run) Refresh() { r.out.refresh() }

// script returns the case of a job. A run may be given several cases with one ID; they take turns.
func (r *Run) script(job schedule.Job) *engine.Case {
	same := slices.DeleteFunc(slices.Clone(r.Cases), func(c *engine.Case) bool { return c.ID != job.ID })
	return same[r.Schedule.Attempts(job.ID)%len(same)]
}

// OnThisBench runs the whole plan on the bench of the settings.
func (r *Run) OnThisBench(ctx context.Context) (*Result, error) {
	if err := ss.Check(r.settings); err != nil {
		return nil, err
	}
	purpose := "a run"
	if dir, err := filepath.Abs(r.options.Dir); err == nil && r.options.Dir != "" {
		purpose = "the run in " + dir
	}
	release, err := station.Lock(r.settings, purpose)
	if err != nil {
		return nil, err
	}
	defer release()
	working, halt := context.WithCancelCause(ctx)
	defer halt(nil)
	start := r.Start(r.settings.Name, station.Simulation(r.settings, r.options.Realtime), r.settings.Deviations())
	if err := r.Open(start, halt); err != nil {
		return nil, err
	}
	st := station.New(station.Config{
		Settings: r.settings,
		Clock:    r.out.clock,
		Record:   r.out.record,
		Dir:      r.options.Dir,
		Person:   r.person,
		Editor:   r.editor,
	})
	stopped, rfErr := r.work(working, st)
	result, err := r.Finish(ctx, record.RunEnd{Interrupted: ctx.Err() != nil, Stopped: stopped})
	return result, errors.Join(rfErr, err)
}

func (r *Run) work(ctx context.Context, st *station.Station) (stopped string, err error) {
	defer func() { err = st.Shut(ctx) }()
	if r.out.past.killed {
		// RF may be on, with no case left to turn it off; and after a power cut the PC is up before the devices.
		if err := st.Patiently(ctx, st.Open); err != nil {
			st.Record.Warnf("after the resume: %v", err)
		}
	}
	stop := func() bool {
		stopped = cmp.Or(r.StopReason(ctx), st.Unfit())
		return stopped != "" || ctx.Err() != nil
	}
	for r.Schedule.Waiting() && !stop() {
		st.Restore(ctx)
		if stop() {
			break
		}
		job, _ := r.Schedule.Next()
		st.Attempt(ctx, r.script(job), r.Schedule.Start(job), r.Rules.Manner)
		r.out.refresh()
	}
	return stopped, nil
}

// StopReason says why no more attempts should start, an interruption apart. It is empty while they may.
func (r *Run) StopReason(ctx context.Context) string {
	var halt *engine.Halt
	switch {
	case errors.As(context.Cause(ctx), &halt):
		return halt.Reason
	case r.out.page != nil && r.out.page.Stopping():
		return "somebody asked for that on the live page"
	}
	return r.Schedule.Stop(time.Now())
}

// Finish lists the cases that never ran, and closes the outputs. It does so even if ctx has ended.
func (r *Run) Finish(ctx context.Context, end record.RunEnd) (*Result, error) {
	reason := "not run: " + cmp.Or(end.Stopped, "the run was interrupted")
	for _, c := range r.Cases {
		if !slices.ContainsFunc(r.out.summary.Cases, func(ran CaseResult) bool { return ran.ID == c.ID }) {
			engine.NotRun(r.out.record, c, reason)
		}
	}
	r.out.record.Paused(func() { end.Limits = r.limits.Results() })
	err := r.out.close(ctx, end)
	return new(r.out.summary.Result), err
}
