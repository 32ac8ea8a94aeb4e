package live

import (
	"testing"

	"mcxbench/internal/record"
)

func TestThePageMarksADerivedCaseAndCountsWhatDoesNotApply(t *testing.T) {
	s := state{Case: &record.CaseStart{ID: "derived/a", Source: record.Source{Origin: record.Derived}}}
	s.endCase(&record.CaseEnd{Verdict: record.Skipped, NotApplicable: "pc_MCPTTClient"})
	if s.Verdicts[0].Caution != "derived, not 3GPP's text" || s.Counts[record.NotApplicable] != 1 || len(s.Counts) != 1 {
		t.Errorf("got %+v", s)
	}
}
