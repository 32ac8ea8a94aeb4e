package timing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

// Judge is a record.Sink that gathers the values that the limits are about. Like the report, it takes those of
// the steps that held, in the attempts that finished. It leaves out an attempt in which the bench broke.
type Judge struct {
	limits []Limit
	values [][]float64 // by limit

	id            string
	inStep, taken []record.Timing
}

// NewJudge takes limits that are valid.
func NewJudge(limits []Limit) *Judge {
	return &Judge{limits: limits, values: make([][]float64, len(limits))}
}

// Take implements record.Sink.
func (j *Judge) Take(e record.Event) {
	if len(j.limits) == 0 {
		return
	}
	switch t, measured := e.Measurement(); {
	case measured:
		j.inStep = append(j.inStep, t)
	case e.CaseStart != nil:
		j.id, j.inStep, j.taken = e.CaseStart.ID, nil, nil
	case e.StepEnd != nil:
		if e.StepEnd.Verdict == record.Pass {
			j.taken = append(j.taken, j.inStep...)
		}
		j.inStep = nil
	case e.CaseEnd != nil:
		if !e.CaseEnd.Unfinished && e.CaseEnd.Verdict != record.Error {
			j.count()
		}
		j.taken = nil
	}
}

func (j *Judge) count() {
	for i, l := range j.limits {
		if !l.covers(j.id) {
			continue
		}
		for _, t := range j.taken {
			if t.Name == l.Timing {
				j.values[i] = append(j.values[i], t.Value)
			}
		}
	}
}

// Results holds each limit to the values so far.
func (j *Judge) Results() (results []record.LimitResult) {
	for i, l := range j.limits {
		results = append(results, l.judge(j.values[i]))
	}
	return results
}

// judge takes the nearest rank, so that the limit is met just when that share of the values keeps to the bound.
func (l Limit) judge(values []float64) record.LimitResult {
	r := record.LimitResult{Limit: record.Limit(l), Unit: l.unit(), Name: l.String(), Count: len(values)}
	r.Percentile = l.percentile()
	if r.Count == 0 {
		r.Outcome, r.Reason = record.NotMeasured, "no step that held has measured it"
		if slices.Contains(fromPress, l.Timing) {
			r.Reason += "; it needs an MMI driver that can say when it pressed"
		}
		return r
	}
	slices.Sort(values)
	if l.Min != nil {
		slices.Reverse(values)
	}
	const rounding = 1e-9 // 99.9 % of 1,000 must be 999
	rank := max(1, int(math.Ceil(r.Percentile*float64(r.Count)/100-rounding)))
	r.Value, r.Outcome = new(values[rank-1]), record.Met
	if first := slices.IndexFunc(values, l.isBrokenBy); first >= 0 {
		r.Beyond = r.Count - first
	}
	if l.isBrokenBy(*r.Value) {
		r.Outcome = record.Missed
	}
	r.Reason = fmt.Sprintf("got %s; values beyond the limit: %d of %d", l.format(*r.Value), r.Beyond, r.Count)
	return r
}

func (l Limit) isBrokenBy(value float64) bool {
	if l.Min != nil {
		return value < *l.Min
	}
	return value > *l.Max
}

func (l Limit) format(value float64) string { return tally.Key{Unit: l.unit()}.Format(value) }

// String is the limit in words. The limit must be valid.
func (l Limit) String() string {
	side := "at most"
	if l.Min != nil {
		side = "at least"
	}
	text := fmt.Sprintf("%s %s %s for %v %%", l.Timing, side, l.format(l.bound()), l.percentile())
	if len(l.Cases) > 0 {
		text += " in " + strings.Join(l.Cases, ", ")
	}
	return text
}
