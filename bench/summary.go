package bench

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcxbench/internal/record"
)

// Result is how a run ended, with the attempts from before a resume. result.json holds the whole of it.
type Result struct {
	Cases       []CaseResult
	Interrupted bool
	// Stopped says why the run ended before its plan did, unless it was interrupted.
	Stopped string
}

// CaseResult is one attempt at a case.
type CaseResult struct {
	ID string
	// Verdict is pass, fail, inconc, error or skipped, as are those of Purposes.
	Verdict  string
	Reason   string
	Step     string // where the case ended, unless it passed
	Purposes map[int]string
	// Remarks is how many the attempt has. result.json has their texts.
	Remarks int
	// Attempt counts the attempts at this case, from 1. Retried is true if a retry came after this one.
	Attempt int
	Retried bool

	round, retry int
	unfinished   bool
}

// summary is the record.Sink that makes a Result.
type summary struct {
	Result
	start record.CaseStart
	steps []record.StepEnd
	// Attempts that ended alike share one map, which would be most of their memory.
	purposes map[string]map[int]string
}

// result gives each attempt a map of its own.
func (s *summary) result() *Result {
	r := s.Result
	for i := range r.Cases {
		r.Cases[i].Purposes = maps.Clone(r.Cases[i].Purposes)
	}
	return &r
}

func (s *summary) Take(e record.Event) {
	switch {
	case e.RunStart != nil:
		s.purposes = map[string]map[int]string{}
	case e.Resume != nil:
		s.Result = Result{Cases: slices.DeleteFunc(s.Cases, func(c CaseResult) bool { return c.unfinished })}
	case e.CaseStart != nil:
		s.start, s.steps = *e.CaseStart, s.steps[:0]
	case e.StepEnd != nil:
		s.steps = append(s.steps, *e.StepEnd)
	case e.CaseEnd != nil:
		s.end(*e.CaseEnd)
	case e.RunEnd != nil:
		s.Interrupted, s.Stopped = e.RunEnd.Interrupted, e.RunEnd.Stopped
	}
}

func (s *summary) end(end record.CaseEnd) {
	c := CaseResult{
		ID: s.start.ID, Verdict: string(end.Verdict), Reason: end.Reason, Purposes: map[int]string{},
		Remarks: len(end.Remarks), Attempt: s.start.Attempt, round: s.start.Round, retry: s.start.Retry, unfinished: end.Unfinished,
	}
	for n, v := range end.Purposes {
		c.Purposes[n] = string(v)
	}
	if key := fmt.Sprint(c.Purposes); s.purposes[key] == nil {
		s.purposes[key] = c.Purposes
	} else {
		c.Purposes = s.purposes[key]
	}
	for _, step := range s.steps {
		if c.Step == "" && end.Verdict != record.Pass && step.Verdict == end.Verdict && strings.HasSuffix(end.Reason, step.Reason) {
			c.Step = step.Step
		}
	}
	for i := len(s.Cases) - 1; i >= 0 && c.retry > 0 && !c.unfinished && end.Verdict != record.Skipped; i-- {
		if earlier := &s.Cases[i]; earlier.ID == c.ID && earlier.round == c.round && earlier.retry == c.retry-1 {
			earlier.Retried = true
			break
		}
	}
	s.Cases = append(s.Cases, c)
}
