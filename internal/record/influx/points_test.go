package influx

import (
	"slices"
	"testing"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/record"
)

func TestEachFailedStepHasItsPointAndTheCaseHasOne(t *testing.T) {
	var got []string
	p := &Points{Deliver: func(points []*write.Point) {
		for _, point := range points {
			for _, field := range point.FieldList() {
				if reason, ok := field.Value.(string); ok && field.Key == "reason" {
					got = append(got, point.Name()+" "+reason)
				}
			}
		}
	}}
	for _, e := range []record.Event{
		{RunStart: &record.RunStart{}},
		{CaseStart: &record.CaseStart{ID: "a"}},
		{Check: &record.Check{Rows: []record.Row{{Field: "Via"}}}},
		{StepEnd: &record.StepEnd{Step: "2", Verdict: record.Fail, Reason: "x"}},
		{StepEnd: &record.StepEnd{Step: "4", Verdict: record.Fail, Reason: "y"}},
		{CaseEnd: &record.CaseEnd{Verdict: record.Fail, Reason: "step 2: x"}},
	} {
		p.Take(e)
	}
	if want := []string{"mcxbench_step x", "mcxbench_step y", "mcxbench_case step 2: x"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
