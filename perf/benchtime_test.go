package perf

import (
	"testing"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

const firstFix = 60 // seconds

// planTime is the simulated time of every case once.
type planTime struct {
	record.TimeSplit
	// withPosition is how many cases judged a position. withoutPosition is the time of the rest.
	withPosition    int
	withoutPosition float64
}

func timePlan(b *testing.B, sets ...string) (p planTime) {
	var scripts []*engine.Case
	for _, c := range all(b) {
		scripts = append(scripts, c.Script())
	}
	judgedPosition := false
	sink := record.SinkFunc(func(e record.Event) {
		judgedPosition = e.CaseStart == nil && judgedPosition || e.Position != nil
		if e.CaseEnd == nil {
			return
		}
		if e.CaseEnd.Verdict != record.Pass {
			b.Errorf("%s: %s", e.CaseEnd.Verdict, e.CaseEnd.Reason)
		}
		p.Add(e.CaseEnd.Time)
		if judgedPosition {
			p.withPosition++
		} else {
			p.withoutPosition += e.CaseEnd.Seconds
		}
	})
	_, err := runner.Rehearse(b.Context(), runner.Rehearsal{Sets: sets, Sinks: []record.Sink{sink}}, scripts...)
	testenv.Check(b, err)
	return p
}

// BenchmarkBenchTime holds the plan, with the allowances of a real bench, against its floor: the prescribed waits,
// and one first fix for each case in which a position was judged.
func BenchmarkBenchTime(b *testing.B) {
	for b.Loop() {
		noFix := timePlan(b, "gnss.first_fix=0s", "gnss.refix=15s", "cells.detection=35s")
		plan := timePlan(b, "gnss.first_fix=60s", "gnss.refix=15s", "cells.detection=35s")
		floor := noFix.Prescribed + float64(plan.withPosition*firstFix)
		b.ReportMetric(plan.Total(), "s-plan")
		b.ReportMetric(floor, "s-floor")
		b.ReportMetric(plan.Total()/floor, "plan/floor")
		b.ReportMetric(plan.withoutPosition-noFix.withoutPosition, "s-added-to-the-other-cases")
		b.Log(plan.TimeSplit)
		b.Log("with slow devices:", timePlan(b, "virtual.pace=slow").TimeSplit)
	}
}
