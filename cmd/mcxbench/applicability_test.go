package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func (c *command) file(name string) string {
	c.t.Helper()
	data, err := os.ReadFile(filepath.Join(c.dir, name))
	testenv.Check(c.t, err)
	return string(data)
}

const notAnMCPTTClient = "pc_MCPTTClient is false (pics.mcptt_client)"

func TestACaseThatDoesNotApplyIsCountedApart(t *testing.T) {
	args := []string{"mcptt/6.3.2", "mcvideo/6.9.?", "--set", "pics.mcptt_client=false", "--set", "gnss.move=false"}
	run := start(t, append([]string{"run"}, args...)...).
		ends(exitPassed, "not applicable: "+notAnMCPTTClient, "1 pass, 1 skipped, 1 not applicable")
	run.verdicts("skipped pass skipped")
	r := readResult(t, run.dir)
	if r.Cases[0].NotApplicable != "pc_MCPTTClient" || r.Cases[2].NotApplicable != "" {
		t.Errorf("not_applicable is %q and %q", r.Cases[0].NotApplicable, r.Cases[2].NotApplicable)
	}
	if counts := r.Summary[0].Verdicts; counts[record.NotApplicable] != 1 || counts[record.Skipped] != 0 {
		t.Errorf("the summary has %v", counts)
	}
	testenv.Contains(t, run.file("junit.xml"), `skipped="2"`, `name="not_applicable" value="1"`, `<skipped type="not applicable"`)
	testenv.Contains(t, run.file("report.html"), ">1 not applicable<", ">1 skipped<", `id="not-applicable"`, notAnMCPTTClient)

	start(t, append([]string{"list"}, args...)...).ends(exitPassed, notAnMCPTTClient, "this bench lacks a GNSS generator",
		"Would run: 1. Not applicable to this client: 1. This bench cannot run: 1.")
	start(t, append([]string{"doctor", "--out", t.TempDir()}, args...)...).ends(exitPassed, notAnMCPTTClient, "1 of 3 cases can run")
}

func TestListOpensNoDevice(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "ttyUSB0")
	start(t, "list", "mcptt/6.3.2", "mcvideo/6.1.1.1", "--config", ipOnly, "--set", "ue.at.port="+missing, "--set", "ue.mmi.driver=none").
		ends(exitPassed, "this bench lacks an MMI", "Would run: 1. Not applicable to this client: 0. This bench cannot run: 1.")
	start(t, "list", "--config", "").ends(exitUsage, "--config is empty")
}

// conditionalCase looks for an emergency call that is not there, so it fails wherever step 2 applies.
const conditionalCase = `id: derived/lab/1
title: A title
spec: TS 24.281 9.2.1
edition: V16.9.0
service: mcvideo
purposes: {1: p}
steps:
  - {step: 1, purposes: [1], user_check: registered}
  - {step: 2, purposes: [1], user_check: emergency_call, clause: TS 24.281 9.9, only_if: [pc_MCX_DisplayInfoEmergencyCall]}
`

func TestAStepAppliesOnlyWithItsPICSItem(t *testing.T) {
	file := testenv.File(t, "case.yaml", conditionalCase)
	start(t, "run", file).ends(exitFailed, "step 2:")
	run := start(t, "run", file, "--set", "pics.display_emergency_call=false").ends(exitPassed)
	testenv.Contains(t, run.file("result.json"), "not performed: pc_MCX_DisplayInfoEmergencyCall is false")

	for _, c := range []struct{ old, edit, want string }{
		{"EmergencyCall]", "EmergencyCal]", `did you mean "pc_MCX_DisplayInfoEmergencyCall"`},
		{"step: 1, purposes: [1]", "step: 1", "every step that checks purpose 1 has only_if"},
		{"user_check: emergency_call", "ct_call: {}", "step 2 starts or ends what other steps count on"},
	} {
		start(t, "check", testenv.File(t, "bad.yaml", strings.Replace(conditionalCase, c.old, c.edit, 1))).ends(exitUsage, c.want)
	}
}

func TestEveryOutputNamesTheSourceOfACase(t *testing.T) {
	const citation, caution = "TS 24.281 9.2.1, V16.9.0; derived, not 3GPP", "derived, not 3GPP's text"
	file := testenv.File(t, "case.yaml", conditionalCase)
	start(t, "list", file).ends(exitPassed, citation)
	start(t, "show", file).ends(exitPassed, citation, "[TS 24.281 9.9]", "Applies if pc_MCVideoClient", "if pc_MCX_Display")
	run := start(t, "run", file, "mcvideo/6.9.1").ends(exitFailed, citation, "\n        "+caution)
	for _, name := range []string{"junit.xml", "report.html"} {
		testenv.Contains(t, run.file(name), citation, "TS 24.281 9.9", "TS 36.579-6 6.9.1, a change request after V16.2.0")
	}
	r := readResult(t, run.dir)
	derived := r.Cases[0]
	if want := (record.Source{Spec: "TS 24.281 9.2.1", Edition: "V16.9.0", Origin: record.Derived}); derived.Source != want {
		t.Errorf("got %+v, want %+v", derived.Source, want)
	}
	if derived.Steps[2].Clause != "TS 24.281 9.9" || derived.Findings[0].Clause != "TS 24.281 9.9" || r.Cases[1].Origin != record.From3GPP {
		t.Errorf("got %+v", r.Cases)
	}

	later := testenv.File(t, "later.yaml", strings.Replace(conditionalCase, "V16.9.0", "V17.0.0", 1))
	start(t, "compare", run.dir, start(t, "run", later).ends(exitFailed).dir).
		ends(exitPassed, caution+": derived/lab/1", "was V16.9.0; now V17.0.0")

	namesake := testenv.File(t, "own.yaml", strings.Replace(conditionalCase, "derived/lab/1", "mcvideo/6.9.1", 1))
	if origin := readResult(t, start(t, "run", namesake).ends(exitFailed).dir).Cases[0].Origin; origin != record.Own {
		t.Errorf("a user's file has the origin %q", origin)
	}
}
