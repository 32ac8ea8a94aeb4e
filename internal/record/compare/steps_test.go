package compare

import (
	"fmt"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

// withSteps is a failed attempt with a letter a step, p or f, all of one purpose. Each step has a timing.
func withSteps(letters string) *tally.Run {
	r := &tally.Run{}
	r.Take(record.Event{CaseStart: &record.CaseStart{ID: "a"}})
	for i, letter := range letters {
		end := record.StepEnd{Step: fmt.Sprint(i + 1), Verdict: record.Pass}
		if letter == 'f' {
			end.Verdict, end.Reason = record.Fail, "its own reason"
		}
		r.Take(record.Event{Timing: &record.Timing{Name: "sip_response", Value: 1, Unit: "s"}})
		r.Take(record.Event{StepEnd: &end})
	}
	purposes := map[int]record.Verdict{1: record.Fail}
	r.Take(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Fail, Reason: "the first", Purposes: purposes}})
	return r
}

func TestAnOldFailureHidesNoNewStep(t *testing.T) {
	for change, want := range map[string]string{
		"fpp>fpf": "New failures, step 3: its own reason",
		"pf>f":    "New failures, step 1: its own reason",
		"f>fpf":   "Still failing, the first",
		"fpf>fpf": "Still failing, the first",
		"fpf>fpp": "Still failing, the first",
	} {
		was, now, _ := strings.Cut(change, ">")
		c := Runs(withSteps(was), withSteps(now))
		if got := kinds(c) + ", " + c.Changes[0].Reason; got != want {
			t.Errorf("%s: got %q, want %q", change, got, want)
		}
	}
}

func TestSeveralFailedStepsAreOneFailureAndGiveNoTimings(t *testing.T) {
	c := withSteps("fpf").Case("a")
	if c.Counts.String() != "1 fail" || len(c.Timings) != 1 || c.Timings[0].Step != "2" {
		t.Errorf("%v, with the timings %+v", c.Counts, c.Timings)
	}
}
