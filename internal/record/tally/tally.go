// Package tally sums up a run case by case, over its repeats, for the report and for comparing runs.
package tally

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
)

// The states of a case that are no verdict of a single attempt.
const (
	Flaky  record.Verdict = "flaky"
	NotRun record.Verdict = "not run"
)

// Verdicts are in the order in which they matter to the reader.
var Verdicts = []record.Verdict{record.Fail, record.Inconc, record.Error, record.Skipped, record.NotApplicable, record.Pass}

// Run is a record.Sink. It keeps no message, and counts only the attempts that finished.
type Run struct {
	record.RunStart
	End         *record.RunEnd // nil if the run goes on or was killed
	Resumes     int
	First, Last time.Time // real times
	Devices     []record.Device
	Cases       []*Case
	Time        record.TimeSplit

	current  record.CaseStart
	measured []record.Timing  // in the current step
	values   []value          // of the steps that held
	steps    []record.StepEnd // of the current attempt
}

type value struct {
	key   Key
	value float64
}

// Case is the finished attempts at one case.
type Case struct {
	ID, Title     string
	record.Source // of the last attempt
	Counts        Counts
	Purposes      map[int]Counts
	Rounds        int
	// Reasons holds the first of each verdict.
	Reasons map[record.Verdict]string
	Timings []*Series
	// Steps are in the order in which they first passed or failed.
	Steps []*Step
}

// Step is what became of one step in the attempts at a case.
type Step struct {
	Label  string
	Failed bool // at least once; if not, it has passed
	// Reason is that of its first failure.
	Reason string
}

// Step returns the step with that label, or nil if it has never passed or failed.
func (c *Case) Step(label string) *Step {
	if i := slices.IndexFunc(c.Steps, func(s *Step) bool { return s.Label == label }); i >= 0 {
		return c.Steps[i]
	}
	return nil
}

// addStep counts a failed step only if its attempt failed, as the purposes do.
func (c *Case) addStep(end record.StepEnd, attempt record.Verdict) {
	failed := end.Verdict == record.Fail && attempt == record.Fail
	if !failed && end.Verdict != record.Pass {
		return
	}
	s := c.Step(end.Step)
	if s == nil {
		s = &Step{Label: end.Step}
		c.Steps = append(c.Steps, s)
	}
	if failed {
		s.Failed, s.Reason = true, cmp.Or(s.Reason, end.Reason)
	}
}

// Counts is how often each verdict was given.
type Counts map[record.Verdict]int

// State is the one word for the counts. Only a pass and a fail say anything of the handset, so they come first.
func (c Counts) State() record.Verdict {
	if c[record.Pass] > 0 && c[record.Fail] > 0 {
		return Flaky
	}
	order := []record.Verdict{record.Fail, record.Pass, record.Inconc, record.Error, record.Skipped, record.NotApplicable}
	for _, v := range order {
		if c[v] > 0 {
			return v
		}
	}
	return NotRun
}

// Total is the number of verdicts.
func (c Counts) Total() (total int) {
	for _, n := range c {
		total += n
	}
	return total
}

func (c Counts) String() string {
	var words []string
	for _, v := range Verdicts {
		if c[v] > 0 {
			words = append(words, fmt.Sprintf("%d %s", c[v], v))
		}
	}
	return cmp.Or(strings.Join(words, ", "), string(NotRun))
}

// Read sums up the journal of a run folder.
func Read(dir string) (*Run, error) {
	r := &Run{}
	return r, record.Skim(dir, r)
}

// Take implements record.Sink.
func (r *Run) Take(e record.Event) {
	r.Last = cmp.Or(e.Wall, e.Time)
	switch {
	case e.RunStart != nil:
		r.RunStart, r.First = *e.RunStart, r.Last
		for _, id := range e.RunStart.Cases {
			r.add(id)
		}
	case e.Resume != nil:
		r.End, r.Resumes = nil, r.Resumes+1
	case e.RunEnd != nil:
		r.End = e.RunEnd
	case e.Device != nil && !slices.Contains(r.Devices, *e.Device):
		r.Devices = append(r.Devices, *e.Device)
	case e.CaseStart != nil:
		r.current, r.measured, r.values, r.steps = *e.CaseStart, nil, nil, nil
		c := r.add(r.current.ID)
		c.Title, c.Source = r.current.Title, r.current.Source
	case e.Timing != nil:
		r.measured = append(r.measured, *e.Timing)
	case e.StepEnd != nil:
		r.endStep(e.StepEnd)
	case e.CaseEnd != nil && !e.CaseEnd.Unfinished:
		r.endCase(e.CaseEnd)
	}
}

// Case returns the case with that id, or nil if the run did not plan it.
func (r *Run) Case(id string) *Case {
	if i := slices.IndexFunc(r.Cases, func(c *Case) bool { return c.ID == id }); i >= 0 {
		return r.Cases[i]
	}
	return nil
}

func (r *Run) add(id string) *Case {
	if r.Case(id) == nil {
		r.Cases = append(r.Cases, &Case{ID: id, Counts: Counts{}, Purposes: map[int]Counts{}, Reasons: map[record.Verdict]string{}})
	}
	return r.Case(id)
}

func (r *Run) endStep(end *record.StepEnd) {
	seen := map[string]int{}
	for _, t := range r.measured {
		if seen[t.Name]++; end.Verdict == record.Pass {
			r.values = append(r.values, value{Key{end.Step, t.Name, t.Unit, seen[t.Name]}, t.Value})
		}
	}
	r.measured, r.steps = nil, append(r.steps, *end)
}

func (r *Run) endCase(end *record.CaseEnd) {
	c := r.add(r.current.ID)
	r.Time.Add(end.Time)
	state := end.CountsAs()
	c.Counts[state]++
	c.Reasons[state] = cmp.Or(c.Reasons[state], end.Reason)
	if r.current.Retry == 0 {
		c.Rounds++
	}
	for n, v := range end.Purposes {
		if c.Purposes[n] == nil {
			c.Purposes[n] = Counts{}
		}
		c.Purposes[n][v]++
	}
	for _, s := range r.steps {
		c.addStep(s, end.Verdict)
	}
	for _, v := range r.values {
		s := c.Series(v.key)
		if s == nil {
			s = &Series{Key: v.key}
			c.Timings = append(c.Timings, s)
		}
		s.Values.Add(v.value)
	}
	r.values = nil
}
