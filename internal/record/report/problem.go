package report

import (
	"cmp"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

const (
	// maxExplained is how many problems show all their findings and their last messages. A run with more has one
	// cause, or needs its ladders anyway.
	maxExplained = 100
	// briefFindings is how many findings the others show.
	briefFindings = 3
	lastMessages  = 5
)

// problem is the attempts at a case that ended in the same way. It shows the first.
type problem struct {
	Case         *tally.Case
	Verdict      record.Verdict
	PurposeTexts map[int]string
	// Steps are those that went wrong. One has no label if the attempt's reason is of no step.
	Steps []*step
	// MoreFindings counts those that Steps lack.
	MoreFindings int
	Entries      []*entry

	likeness likeness
}

// First is the step that the problem begins with.
func (p *problem) First() *step { return p.Steps[0] }

func (p *page) addProblem(c *tally.Case, a *attempt, e *entry) {
	if a.Verdict == record.Skipped {
		return
	}
	wrong := a.wrongSteps()
	next := &problem{Case: c, Verdict: a.Verdict, Entries: []*entry{e}, likeness: likenessOf(a, wrong)}
	next.PurposeTexts = a.PurposeTexts
	if i := slices.IndexFunc(p.problems, func(o *problem) bool { return o.likeness == next.likeness }); i >= 0 {
		p.problems[i].Entries = append(p.problems[i].Entries, e)
		e.rank, e.brief = repeatedProblem, true
		return
	}
	e.rank, e.brief = firstProblem, len(p.problems) >= maxExplained
	if a.Verdict == record.Fail {
		e.rank = firstFailure
	}
	next.MoreFindings = a.FindingsLeftOut
	for _, s := range wrong {
		next.Steps = append(next.Steps, excerpt(s))
	}
	if e.brief {
		next.abridge()
	} else {
		// With several steps, messages between them would push the later findings out of sight.
		next.First().Rows = lastRows(a, wrong[0])
	}
	p.problems = append(p.problems, next)
}

// wrongSteps are the steps that explain an attempt that did not pass. There is at least one.
func (a *attempt) wrongSteps() (wrong []*step) {
	decisive := a.Decisive()
	if decisive == nil {
		wrong = append(wrong, &step{StepEnd: record.StepEnd{Reason: a.Reason}})
	}
	for _, s := range a.Steps {
		// A case that has kept going may end on a step with no finding.
		stopped := s.Step != record.Postamble && (s.Verdict == record.Error || s.Verdict == record.Inconc)
		if s == decisive || len(s.Findings) > 0 || stopped {
			wrong = append(wrong, s)
		}
	}
	return wrong
}

// excerpt is a step without its messages and tables, and with only the figures that went wrong.
func excerpt(s *step) *step {
	return &step{
		StepEnd:   s.StepEnd,
		Text:      s.Text,
		Anchor:    s.Anchor,
		Findings:  s.Findings,
		Timers:    slices.DeleteFunc(slices.Clone(s.Timers), (*timer).held),
		Positions: slices.DeleteFunc(slices.Clone(s.Positions), func(p *position) bool { return !p.Outside() }),
	}
}

// abridge keeps a night of problems that all differ from filling the memory.
func (p *problem) abridge() {
	for _, s := range p.Steps {
		p.MoreFindings += len(s.Findings)
	}
	first := p.First()
	first.Findings = slices.Clone(first.Findings[:min(len(first.Findings), briefFindings)])
	first.Reason = record.Cut(first.Reason, 8*maxLabel)
	p.Steps, p.MoreFindings = []*step{first}, p.MoreFindings-len(first.Findings)
}

// lastRows are the messages that led to the first finding of a step, or else to its end. Remarks and notes are
// noise there. Unless the bench broke, so are its instruments and health checks.
func lastRows(a *attempt, last *step) (rows []*row) {
	for _, s := range a.Steps[:slices.Index(a.Steps, last)+1] {
		upTo := len(s.Rows)
		if s == last && len(s.Findings) > 0 && s.Findings[0].Message != "" {
			upTo = min(upTo, s.Findings[0].rowsBefore)
		}
		for _, r := range s.Rows[:upTo] {
			ofBench := r.Lane == scpiLane || r.label == "AT · OK"
			if !a.isAside(r) && (!ofBench || a.Verdict == record.Error) {
				rows = append(rows, r)
			}
		}
	}
	return slices.Clone(rows[max(0, len(rows)-lastMessages):])
}

// Problems are the failures, then what stayed undecided, then the bench's own errors.
func (p *page) Problems() []*problem {
	return slices.SortedStableFunc(slices.Values(p.problems), func(a, b *problem) int {
		return cmp.Compare(slices.Index(tally.Verdicts, a.Verdict), slices.Index(tally.Verdicts, b.Verdict))
	})
}
