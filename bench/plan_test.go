package bench

import (
	"path/filepath"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
)

func TestPlanFiles(t *testing.T) {
	file := testenv.File(t, "p.yaml", "cases: [mcptt/*, own.yaml]\nuntil: 07:00\nshuffle: 0\nfail-fast: yes")
	p, err := LoadPlan(file)
	cases := []string{"mcptt/*", filepath.Join(filepath.Dir(file), "own.yaml")}
	if err != nil || !slices.Equal(p.Cases, cases) || p.Until != "07:00" || p.Shuffle == nil || !p.FailFast {
		t.Errorf("got %+v and %v", p, err)
	}
	for text, want := range map[string]string{
		"repeats: 2":  `p.yaml:1:1: unknown key "repeats"`,
		"repeat: 0":   "p.yaml:1:9",
		"retries: -1": "retries is -1",
		"until: dawn": `until is "dawn"`,
		"cases: []":   "cases is empty",
	} {
		_, err := LoadPlan(testenv.File(t, "p.yaml", text))
		testenv.Fails(t, err, want)
	}
}
