package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

const floorPlan = `cases: [derived/mcptt/6.1.1.1]
repeat: 2
limits:
  - {timing: press_to_request, percentile: 95, max: 100ms}
`

func TestALimitFailsASlowHandsetAndPassesAQuickOne(t *testing.T) {
	t.Parallel()
	plan := testenv.File(t, "plan.yaml", floorPlan)
	const name = "press_to_request at most 100 ms for 95 %"
	for latency, c := range map[string]struct {
		status, failures int
		outcome          record.LimitOutcome
		value            float64
		reason           string
	}{
		"20ms":  {exitPassed, 0, record.Met, 0.02, "got 20 ms; values beyond the limit: 0 of "},
		"150ms": {exitFailed, 1, record.Missed, 0.15, "got 150 ms; values beyond the limit: "},
	} {
		run := start(t, "run", "--plan", plan, "--set", "virtual.latency="+latency)
		run.ends(c.status, "Limit "+strings.ToUpper(string(c.outcome))+": "+name+": "+c.reason).verdicts("pass pass")
		limits := readResult(t, run.dir).Limits
		if len(limits) != 1 || limits[0].Outcome != c.outcome || *limits[0].Value != c.value {
			t.Errorf("result.json has %+v", limits)
		}
		var junit struct {
			Suites []struct {
				Tests    int `xml:"tests,attr"`
				Failures int `xml:"failures,attr"`
			} `xml:"testsuite"`
		}
		testenv.Check(t, xml.Unmarshal(fileBytes(t, run.dir, "junit.xml"), &junit))
		if s := junit.Suites; len(s) != 2 || s[0].Failures != 0 || s[1].Tests != 1 || s[1].Failures != c.failures {
			t.Errorf("junit.xml has the suites %+v", s)
		}
		testenv.Contains(t, string(fileBytes(t, run.dir, "report.html")), name, c.reason, ">"+string(c.outcome)+"<")
	}
}

func TestALimitHoldsAcrossAResume(t *testing.T) {
	t.Parallel()
	run := start(t, "run", "--plan", testenv.File(t, "plan.yaml", floorPlan), "--set", "virtual.latency=150ms")
	whole := readResult(t, run.ends(exitFailed).dir).Limits[0]
	// As if it had been killed after its first attempt.
	journal := string(fileBytes(t, run.dir, record.JournalName))
	end := strings.Index(journal, `"case_end"`)
	end += strings.Index(journal[end:], "\n") + 1
	testenv.Check(t, os.WriteFile(filepath.Join(run.dir, record.JournalName), []byte(journal[:end]), 0o666))

	looser := testenv.File(t, "looser.yaml", "limits: {timing: press_to_request, max: 1s}")
	start(t, "run", "--out", run.dir, "--resume", run.dir, "--plan", looser).ends(exitUsage, "its own cases and plan")
	start(t, "run", "--out", run.dir, "--resume", run.dir).ends(exitFailed, "Resuming after 1 attempts", "Limit MISSED")
	if resumed := readResult(t, run.dir).Limits[0]; resumed.Count != whole.Count {
		t.Errorf("the limit has %d values, want the %d of both attempts", resumed.Count, whole.Count)
	}
}

func TestALimitHoldsOnAQueue(t *testing.T) {
	t.Parallel()
	url := "nats://" + testenv.StartNATS(t).Addr
	offered(t, url, "phone", "slow", "--set", "virtual.latency=150ms")
	run := start(t, "run", "--nats", url, "--handset", "phone", "--plan", testenv.File(t, "plan.yaml", floorPlan))
	run.ends(exitFailed, "Limit MISSED: press_to_request", "got 150 ms").verdicts("pass pass")
}

func TestNothingIsTimedFromAPressThatTheDriverCannotTime(t *testing.T) {
	t.Parallel()
	plan := testenv.File(t, "plan.yaml", `{cases: derived/mcptt/6.1.1.3, limits: [
		{timing: press_to_invite, max: 1h}, {timing: answer_to_ack, max: 1s}]}`)
	run := start(t, "run", "--plan", plan, "--set", "ue.mmi.driver=android")
	run.ends(exitUndecided, "Limit NOT MEASURED: press_to_invite", "can say when it pressed", "Limit MET: answer_to_ack")
	run.verdicts("pass")
	testenv.Contains(t, string(fileBytes(t, run.dir, "junit.xml")), `<error type="not measured"`)
}

func TestBadLimitsRunNothing(t *testing.T) {
	t.Parallel()
	for limit, want := range map[string]string{
		"{timing: press_to_reqest, max: 1s}":                  `plan.yaml:2:19: limits.timing: unknown timing "press_to_reqest"; did you mean "press_to_request"?`,
		"{timing: attach, max: 300}":                          "300 has no unit",
		"{timing: attach}":                                    "needs max or min",
		"{timing: attach, max: 1s, percentile: 0.95}":         "want 1 to 100",
		"{timing: attach, max: 1s, cases: mcvideo/*}":         "matches no case of the run",
		"{timing: audio_lost, max: 1s}":                       "this timing is in packets",
		"{timing: attach, max: 1s, min: 1ms}":                 "write a limit for each",
		"{timing: attach, maximum: 1s, percentile: 95, x: 1}": `did you mean`,
	} {
		plan := testenv.File(t, "plan.yaml", "cases: [mcptt/6.3.2]\nlimits: ["+limit+"]")
		start(t, "check", plan).ends(exitUsage, want, "plan.yaml:2:")
		if _, err := os.Stat(start(t, "run", "--plan", plan).ends(exitUsage, want).dir); err == nil {
			t.Errorf("%s left a run folder", limit)
		}
	}
}
