package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
)

// Attempt is one run of one case.
type Attempt struct {
	*Rig
	// Kept is the handset as the last case left it, or nil. The preamble takes it over, or calls StartOver.
	Kept *Kept
	// Keep is asked after a pass, if the plan allows that, whether the handset can stay on. It returns nil for no.
	Keep func() *Kept

	deviations          []string
	remarks             []string
	findings            []record.Finding
	keepGoing           bool
	passedOver          []error // the findings of the current step after which it has gone on
	current             Step
	annotations         []string  // of the current step
	began, stimulus     time.Time // of the current step, and of the one before it
	timedFrom           time.Time // the start of the current step's timer, if it has one
	checked             []span    // the checked steps so far
	watches             []func(context.Context) error
	cleanups, switchOff cleanups
	drops               int // of the AT port, before what could spoil this attempt
	usesRF              bool
	stopwatch           stopwatch
	ending              Ending
	attendance
}

type span struct{ from, to time.Time }

// Ending is how an attempt ended, and in what state it left the bench.
type Ending struct {
	record.CaseEnd
	Step   string // that ended it early, if one did
	Untidy bool   // the postamble met an error of the bench
	Stuck  bool   // a step is still running, so the rig is not fit for another case
	Kept   *Kept  // nil unless the handset and RF are still on
}

// Turn is what an attempt has from the station that runs it.
type Turn struct {
	Start record.CaseStart
	// Dir is the folder of the run, or empty.
	Dir string
	// Open makes the rig's devices ready.
	Open func(context.Context) error
	// Kept is that of the last Ending. Keep allows this one to have one.
	Kept *Kept
	Keep bool
	// Strict turns a pass with a remark into inconc.
	Strict bool
	// KeepGoing lets the case go on after a finding, wherever the exchange can.
	KeepGoing bool
}

// Deviate lists a weakened check with the verdict.
func (a *Attempt) Deviate(text string) {
	if !slices.Contains(a.deviations, text) {
		a.deviations = append(a.deviations, text)
	}
}

// Annotate adds to the reason of a step that holds, such as a radio action in it that was not performed.
func (a *Attempt) Annotate(format string, args ...any) {
	a.annotations = append(a.annotations, fmt.Sprintf(format, args...))
}

// Remark lists something about the client that leaves the verdict as it is.
func (a *Attempt) Remark(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	a.Record.Notef("remark: %s", text)
	a.remarks = list(a.remarks, reason(record.StepEnd{Step: a.current.Label, Reason: text}))
}

// GoOn is for a finding after which the exchange can go on. If the run keeps going, it keeps the finding for
// the step's verdict and returns nil. Any other error, and any in the preamble, comes back as it is.
func (a *Attempt) GoOn(err error) error {
	o, isOutcome := errors.AsType[*outcome](err)
	if !a.keepGoing || !isOutcome || !o.isFinding() || a.current.Label == Preamble {
		return err
	}
	a.passedOver = append(a.passedOver, err)
	return nil
}

// Withdraw drops the findings after which the current step has gone on, since the client is not to blame after all.
func (a *Attempt) Withdraw() { a.passedOver = nil }

// Current is the step that is running.
func (a *Attempt) Current() Step { return a.current }

// Stimulus is when the step before this one began, unless that is the preamble. What the client has
// sent since then may be its answer to that step.
func (a *Attempt) Stimulus() time.Time { return a.stimulus }

// Watch adds a test of the bench's health. It runs before a verdict against the handset and before a
// pass, since a cell that dropped out explains silence either way.
func (a *Attempt) Watch(check func(context.Context) error) { a.watches = append(a.watches, check) }

// Await waits on the bench's clock until done holds or the deadline passes, and shows what for.
// done is tested whenever the Inbox changes; nil never holds.
func (a *Attempt) Await(ctx context.Context, what string, deadline time.Time, done func() bool) (bool, error) {
	defer a.spendWaiting(done != nil)()
	if done == nil {
		done = func() bool { return false }
	}
	if !done() {
		a.Announce(what, deadline)
	}
	return a.until(ctx, deadline, done)
}

// Announce shows a wait that a driver does.
func (a *Attempt) Announce(what string, deadline time.Time) {
	if deadline.After(a.Clock.Now()) {
		a.Record.Add(record.Event{Wait: &record.Wait{For: what, Until: deadline}})
	}
}

// Run runs a case under its guard timer and records its verdict.
func Run(ctx context.Context, rig *Rig, c *Case, turn Turn) Ending {
	a := &Attempt{Rig: rig, deviations: append([]string{}, rig.Settings.Deviations()...), ending: Ending{Kept: turn.Kept}}
	a.keepGoing, a.findings = turn.KeepGoing, []record.Finding{}
	started, limit := rig.Clock.Now(), rig.Settings.Timeouts.Case
	a.stopwatch.since = started
	ctx, release := a.guard(ctx, limit, fmt.Sprintf("the case did not end within %v (timeouts.case)", limit))
	defer release()
	defer rig.Record.WatchHolds()()
	start := turn.Start
	start.ID, start.Title, start.Source, start.PurposeTexts = c.ID, c.Title, c.Source, c.PurposeTexts
	rig.Record.Add(record.Event{CaseStart: &start})
	rig.Inbox.ForgetServed()
	steps := c.Steps(a)
	preamble := steps[0].Run
	denial := rig.Settings.PICS.Denies(c.OnlyIf)
	steps[0].Run = func(ctx context.Context) error {
		if denial != nil {
			return Impossible("%s: %v", record.NotApplicable, denial)
		}
		if err := a.open(ctx, turn); err != nil {
			return err
		}
		if lacks := c.Lacks(rig); len(lacks) > 0 {
			return Impossible("this bench lacks %s", strings.Join(lacks, "; "))
		}
		if a.Kept, a.ending.Kept = turn.Kept, nil; a.Kept != nil {
			a.switchOff = a.Kept.switchOff
		}
		a.drops = a.portDrops()
		err := a.attended(ctx, turn, c, preamble)
		if err == nil { // some modems drop the port when their radio is switched
			a.drops = a.portDrops()
		}
		return err
	}

	end := record.CaseEnd{Verdict: record.Pass, Purposes: map[int]record.Verdict{}}
	var results []record.StepEnd
	for _, s := range steps {
		result, stop := a.step(ctx, s)
		results = append(results, result)
		decides := stop || result.Verdict == record.Fail || result.Verdict == record.Inconc
		if decides && (end.Verdict == record.Pass || a.ending.Unfinished) {
			end.Verdict, end.Reason, a.ending.Step = result.Verdict, reason(result), result.Step
		}
		if stop {
			break
		}
		if !decides {
			results[len(results)-1].Verdict = record.Pass // a step that was not performed is no obstacle
		}
	}
	if denial != nil && end.Verdict == record.Skipped {
		end.NotApplicable = string(denial.Item)
	}
	for _, n := range c.Purposes {
		end.Purposes[n] = purposeVerdict(n, steps, results, end.Verdict)
	}
	a.listRemarks(&end) // before the client is switched off, and says goodbye
	a.collectEvidence(ctx, end.Verdict)
	if len(a.cleanups)+len(a.switchOff) > 0 || a.usesRF || end.Verdict == record.Pass {
		a.postamble(ctx, &end, turn.Keep)
	}
	a.collectEvidence(ctx, end.Verdict) // the postamble may have spoilt a pass
	end.Evidence = a.listEvidence()
	if turn.Strict && end.Verdict == record.Pass && len(end.Remarks) > 0 {
		end.Verdict, end.Reason = record.Inconc, "strict: every checked step held, but there is a remark: "+end.Remarks[0]
	}
	end.Findings, end.Time = a.findings, a.stopwatch.stop(rig.Clock.Now())
	end.Deviations, end.Seconds, end.Unfinished = a.deviations, rig.Clock.Now().Sub(started).Seconds(), a.ending.Unfinished
	rig.Record.Add(record.Event{CaseEnd: &end})
	a.ending.CaseEnd = end
	return a.ending
}

func (a *Attempt) open(ctx context.Context, turn Turn) error {
	defer a.Spend(OnInstruments)()
	return turn.Open(ctx)
}

func (a *Attempt) listRemarks(end *record.CaseEnd) {
	if aside := a.Inbox.aside(end.Reason); end.Verdict != record.Pass && len(aside) > 0 {
		a.Record.Add(record.Event{Aside: &record.Aside{Exchanges: aside}})
	}
	served := a.Inbox.settle(end.Reason)
	end.Remarks, end.Notes = a.remarks, served.notes
	for _, text := range served.remarks {
		end.Remarks = list(end.Remarks, text)
	}
}

// NotRun lists a case that the run did not get to.
func NotRun(events *record.Recorder, c *Case, reason string) {
	end := record.CaseEnd{Verdict: record.Skipped, Reason: reason, Purposes: map[int]record.Verdict{}, Deviations: []string{}, Unfinished: true}
	end.Findings = []record.Finding{}
	for _, n := range c.Purposes {
		end.Purposes[n] = record.Skipped
	}
	start := c.Start()
	start.Attempt = 1
	events.Add(record.Event{CaseStart: &start})
	events.Add(record.Event{CaseEnd: &end})
}

// purposeVerdict is pass once all the steps of a purpose have held. results are those of the steps that ran.
func purposeVerdict(n int, steps []Step, results []record.StepEnd, ending record.Verdict) record.Verdict {
	if ending == record.Error || ending == record.Skipped {
		return ending
	}
	verdict := record.Pass
	for i, s := range steps {
		switch {
		case !slices.Contains(s.Purposes, n):
		case i < len(results) && results[i].Verdict == record.Fail && ending == record.Fail:
			return record.Fail
		case i >= len(results) || results[i].Verdict != record.Pass:
			verdict = record.Inconc
		}
	}
	return verdict
}

func reason(s record.StepEnd) string {
	switch {
	case s.Step == Preamble && s.Verdict == record.Skipped:
		return s.Reason
	case s.Step == Preamble || s.Step == Postamble:
		return s.Step + ": " + s.Reason
	}
	return "step " + s.Step + ": " + s.Reason
}

func (a *Attempt) step(ctx context.Context, s Step) (end record.StepEnd, stop bool) {
	started := a.Clock.Now()
	a.Record.Add(record.Event{StepStart: &record.StepStart{Step: s.Label, Text: s.Text}})
	if a.stimulus = a.began; a.current.Label == Preamble || s.Label == Preamble {
		a.stimulus = started
	}
	a.current, a.began, a.annotations, a.passedOver = s, started, nil, nil
	a.timedFrom = time.Time{}
	a.tellStep(s.Label)
	last := a.contain(ctx, s.Run)
	var all []error
	if !a.ending.Stuck { // else the step may still be writing to them
		all = a.passedOver
	}
	all = append(all, last)
	err := all[0] // the first finding is the reason
	end = record.StepEnd{Reason: strings.Join(a.annotations, "; "), Step: s.Label, Purposes: s.Purposes, Verdict: a.verdict(s, err)}
	end.Clause = s.Clause
	if err != nil {
		end.Reason = err.Error()
	}
	if errors.Is(err, ErrSilent) {
		end.Reason += a.Inbox.meanwhile(a.stimulus)
	}
	if len(s.Purposes) > 0 {
		a.checked = append(a.checked, span{started, a.Clock.Now()})
	}
	if s.Label != Postamble && (end.Verdict == record.Fail || end.Verdict == record.Inconc) {
		if broke := a.doubt(ctx); broke != nil {
			end.Verdict, end.Reason = record.Error, fmt.Sprintf("%v. The step had seen: %v", broke, err)
		}
	}
	if held := a.heldUp(err); held != nil && end.Verdict != record.Error {
		end.Verdict, end.Reason = record.Error, fmt.Sprintf("%v. The step had seen: %v", held, err)
	}
	var o *outcome
	stop = end.Verdict == record.Error || last != nil && (!errors.As(last, &o) || o.kind != notPerformed)
	var halt *Halt
	switch {
	case !stop || ctx.Err() == nil:
	case errors.As(context.Cause(ctx), &halt):
		end.Verdict, end.Reason = record.Error, halt.Reason
	default:
		end.Verdict, end.Reason, a.ending.Unfinished = record.Inconc, "the run was interrupted", true
	}
	if end.Verdict != record.Error && !a.ending.Unfinished {
		for _, err := range all {
			a.findings = append(a.findings, findingsOf(s, err)...)
		}
	}
	end.Seconds = a.Clock.Now().Sub(started).Seconds()
	a.Record.Add(record.Event{StepEnd: &end})
	return end, stop
}

func (a *Attempt) verdict(s Step, err error) record.Verdict {
	var o *outcome
	switch {
	case err == nil:
		return record.Pass
	case !errors.As(err, &o):
		return record.Error
	case o.kind == impossible || o.kind == notPerformed:
		return record.Skipped
	case o.kind != inconclusive && len(s.Purposes) > 0, o.kind == unexpected && a.wasChecking(o.at):
		return record.Fail
	}
	return record.Inconc
}

// wasChecking reports whether a checked step was running at that time.
func (a *Attempt) wasChecking(at time.Time) bool {
	return slices.ContainsFunc(a.checked, func(s span) bool { return !at.Before(s.from) && !at.After(s.to) })
}

// Health runs the watches.
func (a *Attempt) Health(ctx context.Context) error {
	defer a.Spend(OnInstruments)()
	for _, check := range a.watches {
		if err := check(ctx); err != nil {
			return err
		}
	}
	// A port that is back answers the watch, but the handset may have restarted meanwhile.
	if a.portDrops() > a.drops {
		return errors.New("the AT port vanished during the case; check the cable, and whether the handset restarted")
	}
	return nil
}

func (a *Attempt) portDrops() int {
	if a.Modem == nil {
		return 0
	}
	return a.Modem.Drops()
}
