package bench

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"mcxbench/atcmd"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/record/result"
)

// Case is a case that a bench can run. Package scenarios makes them.
type Case interface {
	// Script is for this package alone.
	Script() *engine.Case
}

// Options tune a run. The zero value runs silently and stores nothing.
type Options struct {
	// Dir is the run's own folder, for the journal, result.json and junit.xml. It must not hold a run.
	Dir string
	// Realtime keeps the clock of a wholly virtual bench from skipping idle waits.
	Realtime bool
	// Console shows the run, and the questions of the prompt MMI; Input brings their answers.
	Console io.Writer
	Input   io.Reader
}

// Result is how a run ended. result.json holds the whole of it.
type Result struct {
	Cases       []CaseResult
	Interrupted bool
}

// CaseResult is one attempt at a case.
type CaseResult struct {
	ID string
	// Verdict is pass, fail, inconc, error or skipped, as are those of Purposes.
	Verdict  string
	Reason   string
	Step     string // where the case ended, unless it passed
	Purposes map[int]string
}

// Run runs the cases in order. Cancelling ctx ends the run, with RF off and its outputs whole.
// An error with no Result means that the run could not start; one with a Result, that outputs could not
// be written or RF may still be on. What goes wrong inside a case is that case's verdict.
func Run[C Case](ctx context.Context, config *Config, cases []C, options Options) (*Result, error) {
	s := config.settings
	start := &record.RunStart{
		Format: record.Format, Bench: s.Name, Virtual: len(s.VirtualDevices()) > 0, VirtualDevices: s.VirtualDevices(),
		Faults: s.Virtual.Faults, SkippingClock: s.WhollyVirtual() && !options.Realtime, Deviations: s.Deviations(),
	}
	for _, c := range cases {
		start.Cases = append(start.Cases, c.Script().ID)
	}
	rig := &engine.Rig{Settings: s, Clock: clock.Wall{}, Inbox: engine.NewInbox(string(s.Identities.IMPU)), MMI: mmi.Nobody{}}
	if start.SkippingClock {
		rig.Clock = clock.NewSkipping(time.Now())
	}
	out, err := openOutputs(rig, options)
	if err != nil {
		return nil, err
	}
	rig.Record.Add(record.Event{RunStart: start})

	d := &devices{Rig: rig}
	d.chooseMMI(func() mmi.Driver {
		file, isFile := options.Input.(*os.File)
		input := cmp.Or[io.Reader](options.Input, strings.NewReader(""))
		return mmi.NewPrompt(input, isFile && term.IsTerminal(int(file.Fd())), out.console.Say, s.Timeouts.MMI)
	})
	d.identifyHandset(atcmd.Identity{})
	var rfErr error
	func() {
		defer func() {
			if !d.close(context.WithoutCancel(ctx)) {
				rfErr = errors.New("RF may still be on")
			}
		}()
		for _, c := range cases {
			engine.Run(ctx, rig, c.Script(), d.open)
			_ = out.write() // the last write reports what is wrong
		}
	}()
	err = errors.Join(rfErr, out.close(ctx.Err() != nil))
	return summarise(&out.result), err
}

func summarise(r *result.Result) *Result {
	summary := &Result{Interrupted: r.Interrupted}
	for _, c := range r.Cases {
		one := CaseResult{ID: c.ID, Verdict: string(c.Verdict), Reason: c.Reason, Purposes: map[int]string{}}
		for n, v := range c.Purposes {
			one.Purposes[n] = string(v)
		}
		for _, step := range c.Steps {
			if one.Step == "" && c.Verdict != record.Pass && step.Verdict == c.Verdict && strings.HasSuffix(c.Reason, step.Reason) {
				one.Step = step.Step
			}
		}
		summary.Cases = append(summary.Cases, one)
	}
	return summary
}
