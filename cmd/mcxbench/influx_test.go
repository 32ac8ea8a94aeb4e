package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func runWithInflux(t *testing.T, url, token string, extra ...string) *command {
	return start(t, append([]string{"run", "mcvideo/6.9.1", "--set", "influx.url=" + url, "--set", "influx.org=lab", "--set", "influx.bucket=bench", "--set", "influx.token=" + token}, extra...)...)
}

func TestTimingsComeBackFromInfluxDB(t *testing.T) {
	db := testenv.StartInflux(t, "t0ken")
	run := runWithInflux(t, db.URL, "t0ken", "--set", "virtual.latency=150ms", "--set", "ue.model=X 1,a=\"b\"\nevil v=1\\").ends(0)
	journal, err := os.ReadFile(filepath.Join(run.dir, "journal.jsonl"))
	testenv.Check(t, err)
	attempt, _, _ := strings.Cut(string(journal), `"case_end"`) // switching RF off at the end belongs to no case
	roundTrips := strings.Count(attempt, `"round_trip_ns"`)
	for statement, want := range map[string]string{
		`SELECT value, step, unit FROM mcxbench_timing WHERE timing = 'request_to_report'`:       `[[0.3 "10-11" "s"] [0.3 "22-23" "s"]]`,
		`SELECT value, step FROM mcxbench_timing WHERE timing = 'timer_deviation'`:               `[[0 "15-17"]]`,
		`SELECT count(value) FROM mcxbench_timing WHERE timing = 'position_error' AND value < 2`: `[[2]]`,
		`SELECT count(value) FROM mcxbench_timing WHERE timing = 'attach' AND value > 0`:         `[[1]]`,
		`SELECT count(value) FROM mcxbench_timing WHERE timing =~ /^(at|scpi)_round_trip$/`:      fmt.Sprintf("[[%d]]", roundTrips),
		`SELECT count(seconds) FROM mcxbench_step WHERE time <= now()`:                           fmt.Sprintf("[[%d]]", len(readResult(t, run.dir).Cases[0].Steps)),
		`SELECT attempt, bench, "case", model, firmware, virtual, verdict FROM mcxbench_case`:    `[[1 "virtual" "mcvideo/6.9.1" "X 1,a=\"b\" evil v=1/" "virtual" "true" "pass"]]`,
	} {
		if got := fmt.Sprintf("%s", db.Query(statement)); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", statement, got, want)
		}
	}
	if refused := runWithInflux(t, db.URL, "wr0ng").ends(0, "points did not reach InfluxDB"); strings.Contains(refused.stdout.String(), "wr0ng") {
		t.Errorf("the token shows:\n%s", &refused.stdout)
	}
}

func TestAnAbsentStoreChangesNoVerdict(t *testing.T) {
	runWithInflux(t, "http://"+testenv.FreeAddr(t).String(), "").ends(0, "warning:", "points did not reach InfluxDB").verdicts("pass")
}
