package startup

import (
	"slices"
	"testing"

	"mcxbench/internal/record/timing"
)

func TestAPlanCanLimitTheTimingOfEachRow(t *testing.T) {
	for _, row := range startUpRows {
		if name := "attach_to_" + string(row.step); !slices.Contains(timing.Names(), name) {
			t.Errorf("package timing lacks %s", name)
		}
	}
}
