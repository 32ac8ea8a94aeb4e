package procedure

import (
	"testing"

	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
)

func TestAStepThatLeavesSomethingUncheckedIsAnError(t *testing.T) {
	override := &template.Override{Table: "5.5.2"}
	testenv.Check(t, (&stepState{overrides: []*template.Override{override}, applied: []*template.Override{override}}).unfinished())
	testenv.Fails(t, (&stepState{unjudged: "INVITE"}).unfinished(), "has held the INVITE to no table")
	testenv.Fails(t, (&stepState{due: &Due{}}).unfinished(), "has not used its time window")
	testenv.Fails(t, (&stepState{overrides: []*template.Override{override}}).unfinished(), "table 5.5.2")
}
