package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/record/result"
	"mcxbench/internal/testenv"
)

// asProgram makes the test binary act as mcxbench, for tests that need a process of their own.
const asProgram = "RUN_AS_MCXBENCH"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// command is one call of the program, in this process.
type command struct {
	t              *testing.T
	stdout, stderr testenv.Output
	interrupt      context.CancelFunc
	done           chan struct{}
	status         int
	dir            string // of a run
}

func start(t *testing.T, args ...string) *command {
	ctx, cancel := context.WithCancel(t.Context())
	c := &command{t: t, interrupt: cancel, done: make(chan struct{})}
	if args[0] == "run" {
		c.dir = filepath.Join(t.TempDir(), "run")
		args = append([]string{"run", "--out", c.dir}, args[1:]...)
	}
	go func() {
		defer close(c.done)
		c.status = execute(ctx, args, strings.NewReader(""), &c.stdout, &c.stderr)
	}()
	t.Cleanup(func() { <-c.done })
	return c
}

// await returns once the command has printed the text.
func (c *command) await(text string) {
	c.t.Helper()
	if !c.stdout.Await(text, c.done) {
		c.t.Fatalf("it ended without %q:\n%s%s", text, &c.stdout, &c.stderr)
	}
}

// ends waits for the status, and for the texts on either stream.
func (c *command) ends(status int, texts ...string) *command {
	c.t.Helper()
	<-c.done
	output := c.stdout.String() + c.stderr.String()
	if c.status != status {
		c.t.Errorf("exit status %d, want %d:\n%s", c.status, status, output)
	}
	testenv.Contains(c.t, output, texts...)
	return c
}

func readResult(t *testing.T, dir string) (r result.Result) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "result.json"))
	testenv.Check(t, err)
	testenv.Check(t, json.Unmarshal(data, &r))
	return r
}

func (c *command) verdicts(want string) {
	c.t.Helper()
	var got []string
	for _, one := range readResult(c.t, c.dir).Cases {
		got = append(got, string(one.Verdict))
	}
	if strings.Join(got, " ") != want {
		c.t.Errorf("verdicts %v, want %s", got, want)
	}
}

const ipOnly = "../../configs/ip-only.yaml"

func TestExitStatuses(t *testing.T) {
	start(t, "run", "mcptt/*").ends(0, "VIRTUAL", "PASS    mcptt/6.3.2 ", "2 pass (virtual)").verdicts("pass pass")
	start(t, "run", "mcvideo/6.9.?", "--set", "cells.cmw500.instances=1").ends(0).verdicts("pass skipped")
	start(t, "run", "mcvideo/6.9.2", "--set", "gnss.driver=none").ends(3).verdicts("skipped")
	start(t, "run", "mcptt/*", "--set", "virtual.faults=update-as-full,refuses-trigger-removal").ends(1).verdicts("inconc fail")
	start(t, "run", "mcptt/6.3.2", "--config", ipOnly, "--set", "ims.listen=127.0.0.1:0", "--set", "timeouts.preamble=1ms").
		ends(3, "did not register", "as its P-CSCF").verdicts("inconc")
	start(t, "list").ends(0, "mcvideo/6.9.1  ", "extra/mcptt-report-triggering")
	start(t, "show", "mcvideo/6.9.1").ends(0, "10-11", "A Full configuration")
}

func TestBadUsageRunsNothing(t *testing.T) {
	for want, args := range map[string][]string{
		"unknown command":                  {"rnu"},
		"unknown flag: --fast":             {"run", "--fast"},
		"no case matches":                  {"run", "6.9.1"},
		"missing.yaml":                     {"run", "--config", "missing.yaml"},
		"--config is empty":                {"run", "--config", ""},
		`did you mean "clear-text"`:        {"run", "--set", "virtual.faults=cleartext"},
		`b.yaml:1:1: unknown key "celss"`:  {"run", "--config", testenv.File(t, "b.yaml", "celss: {}")},
		`c.yaml:1:1: unknown key "stepps"`: {"run", testenv.File(t, "c.yaml", "stepps: []")},
		`"port" not set`:                   {"at", "AT"},
		"must begin with AT":               {"at", "--port", "x", "AT", "CFUN"},
		"not a VISA resource":              {"scpi", "--resource", "192.0.2.1", "*IDN?"},
	} {
		c := start(t, args...).ends(2, want)
		if _, err := os.Stat(c.dir); err == nil {
			t.Errorf("%v left a run folder", args)
		}
	}
}

func TestARunIsNeverOverwritten(t *testing.T) {
	first := start(t, "run", "mcptt/6.3.2").ends(0)
	start(t, "run", "--out", first.dir).ends(2, "holds a run already")
	first.verdicts("pass")
}

func TestARunDoesNotStartOnTheAddressOfServe(t *testing.T) {
	listen := "ims.listen=" + testenv.FreeAddr(t).String()
	start(t, "serve", "--set", listen).await("listening on")
	start(t, "run", "mcptt/6.3.2", "--set", listen, "--set", "ue.at.port=none", "--set", "ims.ipsec=false").ends(3, "mcxbench serve")
}

// Users script against these names.
func TestFixedJSONNames(t *testing.T) {
	c := start(t, "run", "mcptt/6.3.2-update", "--set", "virtual.faults=wrong-report-id").ends(1)
	data, err := os.ReadFile(filepath.Join(c.dir, "result.json"))
	testenv.Check(t, err)
	testenv.Contains(t, strings.Join(strings.Fields(string(data)), " "), `{ "format": 1, "bench": { "name": "virtual", "virtual": true,`,
		`"cases": [ { "id": "mcptt/6.3.2-update",`, `"attempt": 1, "verdict": "fail", "reason": "step 3: ReportID`, `"purposes": { "1": "fail" }, "deviations": [`,
		`"steps": [`, `{ "step": "3", "verdict": "fail", "reason": "ReportID`)

	c = start(t, "selftest", "--json", "mcptt/6.3.2-update").ends(0)
	testenv.Contains(t, strings.Join(strings.Fields(c.stdout.String()), " "), `[ { "case": "mcptt/6.3.2-update", "purpose": 1, "fault": "wrong-report-id", "step": "3", "caught": true,`)
}

func TestSelftestShowsAFaultThatIsMissed(t *testing.T) {
	blind := "{id: a, title: t, service: mcptt, purposes: {1: p}, steps: {step: 1, purposes: 1, expect_silence: 1s}, faults: {fault: clear-text, purpose: 1, step: 1}}"
	start(t, "selftest", testenv.File(t, "blind.yaml", blind)).ends(1, "MISSED", "0 of 1")
}
