package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/record"
)

// cutShort stands for the verdict of an attempt that did not finish.
const cutShort record.Verdict = "cut short"

// attempt is one run of one case, with its messages.
type attempt struct {
	record.CaseStart
	record.CaseEnd
	Number int // in the run, from 1
	Began  time.Time
	Steps  []*step
	// OwnDeviations are those that not every case of the run has.
	OwnDeviations []string
	// Short says that the ladder lacks what a pass seldom needs.
	Short bool

	zero  time.Time // Began on the bench's clock
	aside []record.Exchange
}

type step struct {
	record.StepEnd
	Text string
	// Anchor follows that of the attempt. It is empty for a step that held.
	Anchor string
	ladder
	Tables    []*table
	Findings  []finding
	Timers    []*timer
	Positions []*position

	tableRows int
}

// Decisive is the step that gave its verdict to an attempt that did not pass, or nil.
func (a *attempt) Decisive() *step {
	if a.Verdict == record.Pass {
		return nil
	}
	var decisive *step
	for _, s := range a.Steps {
		switch {
		case s.Verdict != a.Verdict:
		case a.Verdict != record.Skipped:
			return s
		case s.Step != record.Postamble:
			decisive = s // a step that was not performed is skipped too, but the case goes on after it
		}
	}
	return decisive
}

// anchorSteps lets the report link to each step that did not hold.
func (a *attempt) anchorSteps() {
	decisive := a.Decisive()
	for i, s := range a.Steps {
		if s == decisive {
			s.Anchor = "-end"
		} else if s.Verdict != record.Pass {
			s.Anchor = fmt.Sprint("-step-", i+1)
		}
	}
}

// shorten is for a pass. It keeps the names of the steps' messages, and their tables. The preamble and the postamble
// are much like those of every other case, and keep only what is out of the ordinary.
func (a *attempt) shorten() {
	a.Short = true
	for _, s := range a.Steps {
		if s.Step == record.Preamble || s.Step == record.Postamble {
			s.Rows = slices.DeleteFunc(s.Rows, func(r *row) bool { return r.Lane != warningLane })
			s.Tables = slices.DeleteFunc(s.Tables, func(t *table) bool { return len(t.Broken)+len(t.Waived) == 0 })
			for _, t := range s.Tables {
				t.abridge()
			}
		}
		for _, r := range s.Rows {
			r.Bare, r.Route, r.Decrypted, r.text = true, "", "", nil
		}
	}
}

// isAside reports whether a row shows what has become a remark or a note.
func (a *attempt) isAside(r *row) bool {
	if r.Lane == noteLane {
		return slices.Contains(a.Remarks, r.label) || slices.Contains(a.Notes, r.label)
	}
	if r.Lane != sipLane || len(a.aside) == 0 {
		return false
	}
	callID := sipHeader(string(r.text), "Call-ID", "i")
	return slices.ContainsFunc(a.aside, func(x record.Exchange) bool {
		return x.CallID == callID && !a.zero.Add(r.At).Before(x.Since)
	})
}

// assembler cuts the events of a run into attempts.
type assembler struct {
	done       func(*attempt) error
	count      int
	deviations []string
	current    *attempt
}

func (as *assembler) take(e record.Event) error {
	switch a := as.current; {
	case e.RunStart != nil:
		as.deviations = e.RunStart.Deviations
	case e.Resume != nil:
		return as.flush()
	case e.CaseStart != nil:
		err := as.flush()
		as.current = &attempt{CaseStart: *e.CaseStart, Began: cmp.Or(e.Wall, e.Time), zero: e.Time}
		return err
	case a == nil:
	case e.CaseEnd != nil:
		a.CaseEnd = *e.CaseEnd
		a.OwnDeviations = slices.DeleteFunc(slices.Clone(a.Deviations), func(d string) bool { return slices.Contains(as.deviations, d) })
		return as.flush()
	case e.Aside != nil:
		a.aside = e.Aside.Exchanges
	case e.StepStart != nil:
		a.Steps = append(a.Steps, &step{StepEnd: record.StepEnd{Step: e.StepStart.Step, Verdict: cutShort}, Text: e.StepStart.Text})
	case len(a.Steps) > 0:
		a.Steps[len(a.Steps)-1].take(e, e.Time.Sub(a.zero))
	}
	return nil
}

func (as *assembler) flush() error {
	a := as.current
	if as.current = nil; a == nil || a.Unfinished && len(a.Steps) == 0 {
		return nil
	}
	if a.Verdict == "" || a.Unfinished {
		a.Verdict, a.Reason, a.Purposes = cutShort, cmp.Or(a.Reason, "the journal has no end for it"), nil
	}
	a.placeFindings()
	a.anchorSteps()
	as.count++
	a.Number = as.count
	return as.done(a)
}

func (s *step) take(e record.Event, at time.Duration) {
	switch {
	case e.StepEnd != nil:
		s.StepEnd = *e.StepEnd
	case e.Check != nil:
		s.addTable(e.Check)
	case e.Window != nil:
		s.Timers = append(s.Timers, newTimer(s.Step, *e.Window))
	case e.Position != nil:
		s.Positions = append(s.Positions, &position{Step: s.Step, Position: *e.Position, Count: 1})
	default:
		s.add(e, at)
	}
}
