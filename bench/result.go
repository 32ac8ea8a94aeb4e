package bench

import (
	"maps"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
)

// Result is how a run ended, with the attempts from before a resume. result.json holds the whole of it.
type Result struct {
	Cases       []CaseResult
	Interrupted bool
	// Stopped says why the run ended before its plan did, unless it was interrupted.
	Stopped string
	// LimitsMissed and LimitsNotMeasured count the limits of the plan that were not met.
	LimitsMissed, LimitsNotMeasured int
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
}

// resultOf passes the error on, since a run may end with both.
func resultOf(r *runner.Result, err error) (*Result, error) {
	if r == nil {
		return nil, err
	}
	result := &Result{Interrupted: r.Interrupted, Stopped: r.Stopped}
	for _, l := range r.Limits {
		switch l.Outcome {
		case record.Missed:
			result.LimitsMissed++
		case record.NotMeasured:
			result.LimitsNotMeasured++
		case record.Met:
		}
	}
	result.Cases = slices.Grow(result.Cases, len(r.Cases))
	for _, c := range r.Cases {
		result.Cases = append(result.Cases, CaseResult{
			ID:       c.ID,
			Verdict:  c.Verdict,
			Reason:   c.Reason,
			Step:     c.Step,
			Purposes: maps.Clone(c.Purposes),
			Remarks:  c.Remarks,
			Attempt:  c.Attempt,
			Retried:  c.Retried,
		})
	}
	return result, err
}
