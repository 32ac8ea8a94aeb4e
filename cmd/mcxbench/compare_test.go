package main

import (
	"strings"
	"testing"
)

func TestCompare(t *testing.T) {
	run := func(status int, flags ...string) string {
		return start(t, append([]string{"run", "mcvideo/6.9.1", "mcvideo/6.1.1.3"}, flags...)...).ends(status).dir
	}
	good, faulty, slow := run(0), run(1, "--set", "virtual.faults=interval-not-reset"), run(0, "--set", "virtual.latency=220ms")

	same := start(t, "compare", good, run(0)).ends(0, "(virtual)", "No regression")
	if strings.Contains(same.stdout.String(), "mcvideo/") {
		t.Errorf("equal runs differ:\n%s", &same.stdout)
	}
	start(t, "compare", good, faulty).ends(1, "New failures:\n  mcvideo/6.9.1 ", "step 15-17: too early", "Regressions: 1.")
	start(t, "compare", faulty, good).ends(0, "Fixed:\n  mcvideo/6.9.1 ")
	start(t, "compare", good, slow).ends(1, "Slower:", "call_setup: was 20 ms; now 220 ms")
	start(t, "compare", slow, good).ends(0, "Faster:")
	start(t, "compare", good, run(3, "--set", "virtual.faults=never-registers")).ends(1, "No longer passing:")
	start(t, "compare", good, run(0, "--set", "gnss.driver=none")).ends(3, "Not judged in the new run:\n  mcvideo/6.9.1 ")
	start(t, "compare", good, start(t, "run", "mcptt/6.3.2").ends(0).dir).ends(3, "not in the new plan", "no case passed or failed in both")
	start(t, "compare", good, t.TempDir()).ends(2, "holds no run")
	start(t, "compare", good).ends(2, "give the folders of two runs")
}
