package reporting

import (
	"slices"
	"testing"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
)

func TestWithoutInstrumentsAClientIsHeldToWhatItHasShownThatItKnows(t *testing.T) {
	s := procedure.NewSession(&engine.Attempt{Rig: &engine.Rig{Inbox: engine.NewInbox("")}}, mc.MCPTT)
	demanded := func() []location.Item {
		return slices.DeleteFunc(slices.Clone(location.AllItems), func(it location.Item) bool { return whyUnknown(s, it) != "" })
	}
	if got := demanded(); len(got) > 0 {
		t.Errorf("before any report: %v", got)
	}
	procedure.State[ownSources](s).learn(&location.Report{Items: location.AllItems})
	if got := demanded(); !slices.Equal(got, []location.Item{location.ServingEcgi, location.Coordinate}) {
		t.Errorf("after a full report: %v", got)
	}
}
