package main

import (
	"bufio"
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/testenv"
	"mcxbench/scenarios"
)

// shortCase writes a case that a right handset passes.
func shortCase(t testing.TB, id string) string {
	return testenv.File(t, id+".yaml", "id: "+id+"\ntitle: t\nservice: mcptt\npurposes: {1: p}\nsteps:\n"+
		"- request_location: {id: '1'}\n- {step: 2, purposes: [1], expect_location_report: {report_id: '1', only: [serving_ecgi, neighbouring_ecgi, mbms_sa_id, mbsfn_area, coordinate]}}")
}

func resumed(t *testing.T, dir string, args ...string) *command {
	c := start(t, append([]string{"run", "--out", dir, "--resume", dir}, args...)...)
	c.dir = dir
	return c
}

func TestPlans(t *testing.T) {
	const fault = "virtual.faults=update-as-full"
	plan := testenv.File(t, "plan.yaml", "cases: [mcptt/6.3.2-update, mcptt/6.3.2]\nrepeat: 2\nretries: 1")
	start(t, "run", "--plan", plan, "--set", fault).ends(1, "[3/4, retry 1] mcptt/6.3.2-update").verdicts("fail fail pass fail fail pass")
	c := start(t, "run", "--plan", plan, "--retries", "0", "--fail-fast", "--set", fault).ends(1, "Stopped: mcptt/6.3.2-update failed", "Not run: 3 of 4")
	c.verdicts("fail skipped")
	if r := readResult(t, c.dir); !slices.Equal(r.NotRun, []string{"mcptt/6.3.2"}) || r.Summary[0].RoundsLeft != 1 || r.Summary[1].RoundsLeft != 2 {
		t.Errorf("not run %v; %+v", r.NotRun, r.Summary)
	}
	c = start(t, "run", "mcptt/6.3.2", "--until", "1ns").ends(3, "not run: the plan's time ran out")
	resumed(t, c.dir).ends(3, "give a new --until").verdicts("skipped")
	resumed(t, c.dir, "--until", "1h").ends(0).verdicts("pass")
	resumed(t, c.dir).ends(0, "Resuming after 1 attempts").verdicts("pass")
	start(t, "run", "mcvideo/6.9.1", "--set", "timeouts.case=10s").ends(3, "did not end within 10s (timeouts.case)").verdicts("error")
	start(t, "run", "mcptt/*", "--repeat", "9", "--set", "cells.level=-31", "--set", "recovery.max_errors=3").
		ends(3, "Stopped: 3 bench errors in a row", "-222", "recovery: radio off and on", "recovery: modem reset").verdicts("error error error")
	start(t, "run", "--repeat", "0").ends(2, "--repeat must be")
	start(t, "run", "--until", "dawn").ends(2, `until is "dawn"`)

	samples, _ := filepath.Glob("../../configs/plans/*")
	for _, sample := range samples {
		start(t, "run", "--plan", sample, "--until", "1ns").ends(3, "time ran out")
	}
}

func TestKeepRegisteredOutlastsAResume(t *testing.T) {
	c := start(t, "run", shortCase(t, "a"), "--repeat", "2", "--keep-registered", "--until", "1ns").ends(3)
	resumed(t, c.dir, "--until", "1h").ends(0, "the handset stayed registered after a", "keep_registered: the handset stayed on").verdicts("pass pass")
	c = start(t, "run", shortCase(t, "a"), "--until", "1ns").ends(3)
	resumed(t, c.dir, "--keep-registered").ends(2, "its own cases and plan")
}

// meddled calls before ahead of each step of a case.
type meddled struct {
	*scenarios.Case
	before func(step engine.Step) error
}

func (m meddled) Script() *engine.Case {
	script := m.Case.Script()
	original := script.Steps
	script.Steps = func(a *engine.Attempt) []engine.Step {
		steps := original(a)
		for i, step := range steps {
			steps[i].Run = func(ctx context.Context) error {
				if err := m.before(step); err != nil {
					return err
				}
				return step.Run(ctx)
			}
		}
		return steps
	}
	return script
}

func meddling(before func(engine.Step) error) func(...string) ([]meddled, error) {
	return func(patterns ...string) (list []meddled, err error) {
		cases, err := scenarios.Select(patterns...)
		for _, c := range cases {
			list = append(list, meddled{c, before})
		}
		return list, err
	}
}

func TestARetryMakesUpForAnErrorButNotForAFail(t *testing.T) {
	for status, once := range map[int]error{exitFailed: engine.Broken("no"), exitPassed: fs.ErrClosed} {
		var console testenv.Output
		dir := t.TempDir()
		result, err := bench.RunPlan(t.Context(), bench.Order{Plan: bench.Plan{Cases: []string{shortCase(t, "a")}, Retries: 3}}, meddling(func(s engine.Step) (err error) {
			if s.Label == "2" {
				err, once = once, nil
			}
			return err
		}), bench.Options{Dir: dir, Console: &console})
		testenv.Check(t, err)
		r, flaky := readResult(t, dir), status == exitFailed
		if got := runStatus(result, nil); got != status || len(r.Cases) != 2 || r.Cases[1].Attempt != 2 || r.Cases[1].Flaky != flaky || r.Summary[0].Flaky != flaky ||
			strings.Contains(console.String(), "Flaky") != flaky {
			t.Errorf("status %d, want %d; %+v\n%s", got, status, r.Summary, &console)
		}
	}
}

func TestResumeKeepsCasesAndSettingsButNoSecret(t *testing.T) {
	secrets := []string{"465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf", "hunter2hunter2", "0ther-passw0rd", "pdu-passw0rd", "t0ken-t0ken"}
	text := fmt.Sprintf("ue: {at: {port: virtual}}\ncells: {driver: virtual}\ngnss: {driver: virtual}\nusim: {k: %s}\nrecovery: {power_cycle: [pdu, %s]}\n"+
		"ims: {auth: digest}\nmcx: {bootstrap: preshared}\nidentities: {others: [{impu: 'sip:b@example.org', password: %s}]}\n", secrets[0], secrets[4], secrets[3])
	file, own, dir := testenv.File(t, "lab.yaml", text), shortCase(t, "own"), t.TempDir()
	opc, password := "usim.opc="+secrets[1], "Identities.Password="+secrets[2]
	t.Setenv("MCXBENCH_INFLUX_TOKEN", secrets[5])
	t.Setenv("MCXBENCH_UE_MODEL", "X1")

	ctx, interrupt := context.WithCancel(t.Context())
	steps := 0
	order := bench.Order{File: file, Sets: []string{opc, password, "ue.firmware=7"}, Plan: bench.Plan{Cases: []string{own, "mcptt/6.3.2"}, Repeat: 2}}
	_, err := bench.RunPlan(ctx, order, meddling(func(engine.Step) error {
		if steps++; steps == 2 {
			resumed(t, dir, "--set", opc, "--set", password).ends(3, "its run is still going on")
			interrupt()
		}
		return nil
	}), bench.Options{Dir: dir})
	testenv.Check(t, err)
	(&command{t: t, dir: dir}).verdicts("inconc skipped")

	testenv.Check(t, os.WriteFile(own, []byte("changed"), 0o600))
	testenv.Check(t, os.Unsetenv("MCXBENCH_UE_MODEL"))
	resumed(t, dir, "--set", password).ends(2, "usim.opc is missing", "MCXBENCH_USIM_OPC")
	resumed(t, dir, "--repeat", "3").ends(2, "its own cases and plan")
	changed := testenv.File(t, "lab.yaml", text+"tolerances: {timer: 20%}")
	resumed(t, dir, "--config", changed, "--set", opc, "--set", password).ends(2, `tolerances.timer was "10 %" and is "20 %"`)
	resumed(t, t.TempDir()).ends(2, "holds no run to resume")
	resumed(t, dir, "--set", opc, "--set", password).ends(0, "4 pass").verdicts("pass pass pass pass")
	if handset := readResult(t, dir).Bench.Devices["handset"]; handset.Model != "X1" || handset.Firmware != "7" {
		t.Errorf("the handset is now %+v", handset)
	}

	testenv.Check(t, filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(name)
		for _, secret := range append(secrets, "[70 91 92 232", "[205 99 203 113") {
			if strings.Contains(strings.ToLower(string(data)), secret) {
				t.Errorf("%s holds %s", name, secret)
			}
		}
		return err
	}))
}

func TestThePageAnswersAPromptAndStopsTheRun(t *testing.T) {
	t.Setenv(tokenVariable, "pag3-t0ken-pag3-t0ken")
	ask := testenv.File(t, "ask.yaml", "{id: ask, title: t, service: mcptt, purposes: {1: p}, steps: {purposes: 1, user_check: {text: Is it blue}}}")
	c := start(t, "run", ask, "--repeat", "3", "--listen", "127.0.0.1:0", "--set", "ue.mmi.driver=prompt", "--set", "cells.driver=none", "--set", "gnss.driver=none")
	c.await(">>> Is it blue")
	page, err := url.Parse(regexp.MustCompile(`Live page: (\S+)`).FindStringSubmatch(c.stdout.String())[1])
	testenv.Check(t, err)
	states, err := http.Get(page.JoinPath("state").String())
	testenv.Check(t, err)
	defer func() { _ = states.Body.Close() }()
	var question []string
	for lines := bufio.NewScanner(states.Body); question == nil && lines.Scan(); {
		question = regexp.MustCompile(`"question":\{"id":"(\w+)"`).FindStringSubmatch(lines.Text())
	}
	if question == nil {
		t.Fatal("the page never had the question")
	}
	for _, route := range []string{"stop", "answer/" + question[1] + "/yes"} {
		response, err := http.Post(page.JoinPath(route).String(), "", nil)
		testenv.Check(t, err)
		_ = response.Body.Close()
	}
	c.ends(0, "token=pag3-t0ken", "Stopped: somebody asked", "Not run: 2 of 3").verdicts("pass")
}

func TestKeepGoingIsStoredWithThePlan(t *testing.T) {
	plan := testenv.File(t, "plan.yaml", "keep_going: true")
	for _, c := range []struct {
		flags []string
		want  bool
	}{
		{[]string{"--keep-going"}, true},
		{[]string{"--plan", plan}, true},
		{[]string{"--plan", plan, "--keep-going=false"}, false},
	} {
		dir := start(t, append([]string{"run", shortCase(t, "a")}, c.flags...)...).ends(exitPassed).dir
		resumed(t, dir).ends(exitPassed) // which writes the plan again
		stored := strings.Contains(string(fileBytes(t, dir, "plan.json")), `"keep_going": true`)
		if stored != c.want {
			t.Errorf("with %q, keep_going is stored as %v", c.flags, stored)
		}
	}
}
