package doctor

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
)

// walk is one pass along the RF chain. It runs as a case, so it is recorded, and RF goes off, as in any run.
type walk struct {
	settings *settings.Settings
	found    func(Finding)
	lines    []string // the findings so far, for the folder

	session  *procedure.Session
	heard    atomic.Pointer[record.Packet] // the first SIP or HTTP message that the SS got
	hasSIP   atomic.Bool
	inbox    atomic.Pointer[engine.Inbox]
	measured []measurement
	warned   bool // of the present link
}

// WalkRF tries the whole chain with RF on, link by link, and stops at the first that breaks. It hands over the findings
// as they come. options.Dir gets the record, the findings and the snapshot, which holds no secret.
func WalkRF(
	ctx context.Context, s *settings.Settings, snapshot settings.Snapshot, options runner.Options, found func(Finding),
) error {
	own := *s
	own.Influx = settings.Influx{} // a walk is no result
	if s.UE.MMI.Driver != "prompt" {
		options.Console = nil
	}
	w := &walk{settings: &own, found: found}
	if virtual := s.VirtualDevices(); len(virtual) > 0 {
		w.say(Finding{"bench", Healthy, "VIRTUAL " + strings.Join(virtual, ", ")})
	}
	run := runner.New(&own, []*engine.Case{w.script()}, schedule.Rules{Rounds: 1}, options)
	run.AddSink(w)
	result, err := run.OnThisBench(ctx)
	if result == nil {
		return err
	}
	for _, f := range w.suggestions() {
		w.say(f)
	}
	if err == nil {
		w.say(Finding{"RF", Healthy, "it is off again"})
	} else {
		w.say(Finding{"RF", Problem, err.Error()})
	}
	return cmp.Or(w.leaveFiles(options.Dir, snapshot), ctx.Err())
}

func (w *walk) say(f Finding) {
	w.lines = append(w.lines, fmt.Sprintf("%-8s %-14s %s\n", f.Health, f.Part, f.Text))
	w.found(f)
}

func (w *walk) script() *engine.Case {
	steps := func(a *engine.Attempt) (steps []engine.Step) {
		w.session = procedure.NewSession(a, serviceOf(w.settings))
		w.inbox.Store(a.Inbox)
		for _, l := range w.links() {
			run := func(ctx context.Context) error { return w.try(ctx, l) }
			steps = append(steps, engine.Step{Label: l.name, Text: l.text, Run: run})
		}
		return steps
	}
	return &engine.Case{
		ID: "doctor/rf", Title: "The RF chain, link by link", Source: record.Source{Origin: record.Own}, Steps: steps,
	}
}

// serviceOf is the one whose client is asked for its position.
func serviceOf(s *settings.Settings) mc.Service {
	if s.PICS.Denies([]settings.PICSItem{settings.ClientOf(mc.MCVideo)}) != nil {
		return mc.MCPTT
	}
	return mc.MCVideo
}

func (w *walk) try(ctx context.Context, l link) error {
	s := w.session
	w.warned = false
	for _, need := range l.needs {
		if !need.Met(s.Rig) {
			return engine.NotPerformed("this bench lacks %s", need.What)
		}
	}
	began := s.Clock.Now()
	err := l.run(ctx, s)
	s.Inbox.Drain() // nothing is judged
	if err == nil && l.setting != nil && !w.warned {
		w.measured = append(w.measured, measurement{*l.setting, s.Clock.Now().Sub(began)})
	}
	return err
}

// warn says that a link could not be proved, and lets the walk go on.
func (w *walk) warn(format string, args ...any) error {
	w.warned = true
	w.session.Annotate(format, args...)
	return nil
}

// Take implements record.Sink.
func (w *walk) Take(e record.Event) {
	if p := cmp.Or(e.SIP, e.HTTP); p != nil && !p.Sent {
		w.hear(p, e.SIP != nil)
	}
	end := e.StepEnd
	if end == nil || end.Step == engine.Postamble && end.Verdict == record.Pass {
		return
	}
	f := Finding{Part: end.Step, Health: Healthy, Text: procedure.Seconds(time.Duration(end.Seconds * float64(time.Second)))}
	if end.Step == engine.Preamble {
		f.Part = "devices"
	}
	if end.Reason != "" {
		f.Text += ": " + end.Reason
	}
	switch {
	case end.Verdict == record.Skipped:
		f.Health, f.Text = Warning, end.Reason
	case end.Verdict != record.Pass:
		f.Health, f.Text = Problem, "after "+f.Text
	case w.warned:
		f.Health = Warning
	}
	w.say(f)
}

func (w *walk) hear(p *record.Packet, isSIP bool) {
	if isSIP {
		w.hasSIP.Store(true)
	}
	if inbox := w.inbox.Load(); inbox != nil && w.heard.CompareAndSwap(nil, p) {
		inbox.Changes.Raise()
	}
}

// leaveFiles adds what the run folder lacks for a bug report.
func (w *walk) leaveFiles(dir string, snapshot settings.Snapshot) error {
	if dir == "" {
		return nil
	}
	described, err := json.MarshalIndent(struct {
		Format   int               `json:"format"`
		Settings settings.Snapshot `json:"settings"`
	}{1, snapshot}, "", "  ")
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, "doctor.txt"), []byte(strings.Join(w.lines, "")), 0o600),
		os.WriteFile(filepath.Join(dir, "settings.json"), append(described, '\n'), 0o600),
	)
}
