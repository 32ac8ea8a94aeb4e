package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func workerArgs(url, handset, name string, more ...string) []string {
	return append([]string{"worker", "--nats", url, "--handset", handset, "--set", "name=" + name, "--set", "mcx.bootstrap=preshared"}, more...)
}

func offered(t *testing.T, url, handset, name string, more ...string) *command {
	c := start(t, workerArgs(url, handset, name, more...)...)
	c.await("is offered")
	return c
}

func caseOf(t testing.TB, id, steps string) string {
	return testenv.File(t, id+".yaml", "{id: "+id+", title: t, service: mcptt, purposes: {1: p}, steps: ["+steps+"]}")
}

func silence(t testing.TB, id string, d time.Duration) string {
	return caseOf(t, id, fmt.Sprintf("{step: hush, purposes: 1, expect_silence: %v}", d))
}

// realtime has no generator, whose first fix would take most of the time.
var realtime = []string{"--realtime", "--set", "gnss.driver=none"}

func TestEveryCaseOnceThoughAWorkerTheServerAndTheRunAreKilled(t *testing.T) {
	server := testenv.StartNATS(t, "--user", "lab", "--pass", "sesame")
	url, dir := "nats://lab:sesame@"+server.Addr, filepath.Join(t.TempDir(), "run")
	workers := map[string]*process{}
	for _, name := range []string{"one", "two", "three"} {
		workers[name] = spawn(t, workerArgs(url, "phone", name, realtime...)...)
	}
	for _, w := range workers {
		w.await("is offered")
	}
	args := []string{"run", "--nats", url, "--handset", "phone", "--patience", "5s", "--out", dir, "--repeat", "2"}
	for i, ms := range []time.Duration{100, 200, 1500, 1600} {
		args = append(args, silence(t, fmt.Sprint("c", i), ms*time.Millisecond))
	}
	run := spawn(t, args...)
	workers["one"].await("hush").kill()
	run.await("PASS")
	server.Kill()
	run.await("trying until it works")
	server.Start()
	run.await("NATS works again").kill()

	resumed(t, dir).ends(2, "give --nats again")
	resumed(t, dir, "--nats", url, "--handset", "other").ends(2, "for the handset phone")
	resumed(t, dir, "--nats", url, "--patience", "5s").ends(0, "8 pass (virtual)")
	r, ended := readResult(t, dir), map[string]int{}
	for _, c := range r.Cases {
		if ended[fmt.Sprint(c.ID, "/", c.Round)]++; c.Bench != "two" && c.Bench != "three" || len(c.Steps) != 3 {
			t.Errorf("not a whole attempt from a bench that lived: %+v", c)
		}
	}
	if len(r.Cases) != 8 || len(ended) != 8 || !r.Finished || !r.Bench.Virtual || r.Bench.Devices[record.Handset].Identity == "" {
		t.Errorf("ended: %v, on %+v", ended, r.Bench)
	}
	testenv.Check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		if strings.Contains(string(data), "sesame") {
			t.Errorf("%s holds the password", name)
		}
		if name == "report.html" {
			testenv.Contains(t, string(data), "On the bench "+r.Cases[0].Bench)
		}
		return err
	}))
}

func TestCasesGoOnlyToBenchesThatCanRunThem(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	offered(t, url, "phone", "small", "--set", "cells.cmw500.instances=1")
	offered(t, url, "tablet", "other", "--allow-raw")
	raw := caseOf(t, "raw", "{purposes: 1, send_at: {command: AT}}")
	c := start(t, "run", "--nats", url, "--handset", "phone", "--patience", "4s", silence(t, "short", time.Second), raw, "mcvideo/6.9.2", silence(t, "long", time.Minute))
	c.ends(3, "mcvideo/6.9.2: no offered bench can run it (small: it lacks a second cell", "raw: no offered bench can run it (small: it takes no raw AT")
	c.verdicts("pass pass skipped skipped")

	offered(t, url, "phone", "large", "--allow-raw")
	resumed(t, c.dir, "--nats", url).ends(0, "4 pass")
	var got []string
	for _, one := range readResult(t, c.dir).Cases {
		got = append(got, one.ID+" on "+one.Bench)
	}
	if want := []string{"long on small", "short on small", "mcvideo/6.9.2 on large", "raw on large"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAWorkerKeepsItsHandsetUntilItIsIdle(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	worker := offered(t, url, "phone", "one", "--set", "gnss.driver=none", "--realtime")
	c := start(t, "run", "--nats", url, "--handset", "phone", "--keep-registered", "--repeat", "2", silence(t, "a", 100*time.Millisecond))
	if got := readResult(t, c.ends(0, "2 pass").dir).Cases[1].Deviations; !strings.Contains(fmt.Sprint(got), "keep_registered") {
		t.Errorf("got %q", got)
	}
	worker.await("RF is off until the next case")
}

func TestRetriesAndFailFastOnAQueue(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	offered(t, url, "phone", "faulty", "--set", "virtual.faults=update-as-full")
	start(t, "run", "--nats", url, "--handset", "phone", "mcptt/6.3.2-update", "--retries", "1").ends(1, "Faults: update-as-full").verdicts("fail fail")
	start(t, "run", "--nats", url, "--handset", "phone", "mcptt/6.3.2-update", "--repeat", "5000", "--fail-fast").ends(1, "the plan is fail-fast", "Not run: 4")

	start(t, "run", "--nats", url, "--handset", "phone", "mcptt/6.3.2", "--until", "1ms").ends(3, "time ran out").verdicts("skipped")

	offered(t, url, "phone", "sound")
	start(t, "run", "--nats", url, "--handset", "phone", "mcptt/6.3.2").ends(2, "different handset labels")
}

func TestInterruptionsOnAQueue(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	first := offered(t, url, "phone", "first", realtime...)
	run := start(t, "run", "--nats", url, "--handset", "phone", "--patience", "1h", silence(t, "slow", 5*time.Minute))
	first.await("hush")
	second := offered(t, url, "phone", "second", realtime...)
	first.interrupt()
	first.ends(130, "slow is given back")
	second.await("hush")
	run.interrupt()
	run.ends(130).verdicts("skipped")
	second.await("slow is given back")
}

func TestBadUsageOfAQueue(t *testing.T) {
	t.Parallel()
	url := testenv.StartNATS(t).URL()
	on := func(args ...string) []string {
		return append([]string{"run", "--nats", url, "--handset", "phone", "mcptt/6.3.2"}, args...)
	}
	route := testenv.File(t, "a.gpx", `<gpx><trk><trkseg><trkpt lat="1" lon="1"/><trkpt lat="1.001" lon="1"/></trkseg></trk></gpx>`)
	for want, args := range map[string][]string{
		"--handset needs --nats":  {"run", "--handset", "phone"},
		"--nats needs --handset":  {"run", "--nats", url},
		"needs --nats and":        {"worker"},
		"the NATS URL must be":    on("--nats", ""),
		"the handset label is":    on("--handset", "a.>"),
		"to its worker":           on("--set", "virtual.faults=clear-text"),
		"cannot be shuffled":      on("--shuffle", "1"),
		"want 2s or more":         on("--patience", "1s"),
		"names a file cannot go ": on(caseOf(t, "far", "{move: {route: '"+route+"'}}, {purposes: 1, expect_silence: 1s}")),
	} {
		start(t, args...).ends(2, want)
	}
	start(t, on("--patience", "2s")...).ends(3, "no bench is offered for the handset phone")
	start(t, on("--nats-creds", filepath.Join(t.TempDir(), "missing.creds"))...).ends(3, "missing.creds")
}

// BenchmarkFourWorkers times the whole run command, with one worker and then with four.
func BenchmarkFourWorkers(b *testing.B) {
	url := testenv.StartNATS(b).URL()
	var cases []string
	for i := range 16 {
		cases = append(cases, silence(b, fmt.Sprint("c", i), 2*time.Second+time.Duration(i)*250*time.Millisecond))
	}
	took := func(workers int) float64 {
		for i := range workers {
			defer spawn(b, workerArgs(url, "phone", fmt.Sprint("bench", i), realtime...)...).await("is offered").kill()
		}
		began := time.Now()
		args := append([]string{"run", "--nats", url, "--handset", "phone", "--out", filepath.Join(b.TempDir(), "run")}, cases...)
		var out strings.Builder
		if execute(b.Context(), args, nil, &out, io.Discard) != exitPassed || !strings.Contains(out.String(), "16 pass") {
			b.Fatal(&out)
		}
		return time.Since(began).Seconds()
	}
	for b.Loop() {
		one, four := took(1), took(4)
		b.ReportMetric(one, "s/one")
		b.ReportMetric(four, "s/four")
		b.ReportMetric(one/four, "times")
	}
}
