package runner

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/record"
)

// Result is how a run ended. bench.Result describes it.
type Result struct {
	Cases       []CaseResult
	Interrupted bool
	Stopped     string
	Limits      []record.LimitResult
}

// CaseResult is one attempt at a case. bench.CaseResult describes it.
type CaseResult struct {
	ID       string
	Verdict  string
	Reason   string
	Step     string
	Purposes map[int]string // shared between attempts, so it must not be changed
	Remarks  int
	Attempt  int
	Retried  bool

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
		s.Interrupted, s.Stopped, s.Limits = e.RunEnd.Interrupted, e.RunEnd.Stopped, e.RunEnd.Limits
	}
}

func (s *summary) end(end record.CaseEnd) {
	c := CaseResult{
		ID:         s.start.ID,
		Verdict:    string(end.Verdict),
		Reason:     end.Reason,
		Purposes:   map[int]string{},
		Remarks:    len(end.Remarks),
		Attempt:    s.start.Attempt,
		round:      s.start.Round,
		retry:      s.start.Retry,
		unfinished: end.Unfinished,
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
		decided := step.Verdict == end.Verdict && strings.HasSuffix(end.Reason, step.Reason)
		if decided && c.Step == "" && end.Verdict != record.Pass {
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
