package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestScreenPrintsTargets(t *testing.T) {
	start(t, "screen").ends(0, "VIRTUAL phone", "package: org.example.mcx", `  {text: "talk", id: "mcptt_talk"}`)
	absent := "ue.mmi.android.adb=" + filepath.Join(t.TempDir(), "adb")
	start(t, "screen", "--config", "../../configs/adb.yaml", "--set", absent, "--set", "ue.mmi.android.app=unwritten.yaml").
		ends(3, "adb")
}

func TestDoctorTriesTheAppFile(t *testing.T) {
	const head = "format: 1\npackage: org.example.mcx\n"
	app := func(text string) string {
		return "ue.mmi.driver=android ue.mmi.android.app=" + testenv.File(t, "app.yaml", head+text)
	}
	c := testenv.File(t, "c.yaml", goodCase)
	startDoctor(t, app("activity: .Absent"), c).ends(3, "PROBLEM  phone", "Error type 3", "check package and activity in")
	startDoctor(t, app(`activity: .MainActivity
actions: {press_talk_key: {hold: {id: mcptt_talk}}, end_call: {tap: {text: Hang up}}, group_call: {tap: {text: talk}}}`)+
		" virtual.faults=phone-android-6", c).
		ends(0, "virtual phone, Android 6.0.1", "has the buttons of press_talk_key;", "it lacks those of end_call;",
			"press_talk_key holds a button, which needs Android 10", `group_call: {text: "talk"} fits 2 places`)
	startDoctor(t, "ue.mmi.driver=android virtual.faults=phone-has-pin", c).ends(3, "the screen is locked")
}

func TestAnActionOfOneServiceIsLackingInTheOther(t *testing.T) {
	sets := "ue.mmi.driver=android ue.mmi.android.app=" + testenv.File(t, "app.yaml", `format: 1
package: org.example.mcx
activity: .MainActivity
checks: {registered: {id: nothing, absent: true}}
mcptt: {actions: {enter_emergency: {key: BACK}, clear_client: {key: BACK}}}`)
	caseOf := func(service string) string {
		return testenv.File(t, service+".yaml", "{id: lab/"+service+", title: t, service: "+service+", purposes: {1: p}, "+
			"steps: [{step: 1, user_action: enter_emergency}, {step: 2, purposes: 1, user_check: registered}]}")
	}
	startDoctor(t, sets, caseOf("mcptt")).ends(0, "can run  lab/mcptt")
	startDoctor(t, sets, caseOf("mcvideo")).ends(0, `lacks an MMI (ue.mmi) for "enter_emergency"`)

	// An optional action of the other service is left out, and does not stop the case.
	args := []string{"run", "extra/mcvideo-authorisation"}
	for set := range strings.FieldsSeq(sets) {
		args = append(args, "--set", set)
	}
	start(t, args...).ends(0)
}

func TestALabsProgramsAreToldTheirPlaceAndNoSecret(t *testing.T) {
	testenv.Program(t, "sh", "dash")
	t.Setenv(tokenVariable, "the-page-token")
	t.Setenv("MCXBENCH_INFLUX_TOKEN", "the-influx-token")
	config := testenv.File(t, "lab.yaml", `
cells.driver: none
gnss.driver: none
ue.at.port: virtual
ue.mmi: {driver: exec, patience: 0s}
ue.mmi.exec:
  dir: .
  checks: {registered: [sh, tell.sh, check]}
  before_case: [sh, tell.sh, before]
  on_failure: [sh, tell.sh, "failure #1"]
  after_case: [sh, tell.sh, after]`)
	script := `env > "$MCXBENCH_EVIDENCE_DIR/$1.txt"; echo "$1" >> order; [ "$1" != check ]`
	testenv.Check(t, os.WriteFile(filepath.Join(filepath.Dir(config), "tell.sh"), []byte(script), 0o600))
	c := testenv.File(t, "c.yaml", "{id: lab/a, title: t, service: mcptt, purposes: {1: p}, steps: {step: 7, purposes: 1, user_check: registered}}")
	run := start(t, "run", c, "--config", config).ends(1, "got no, want yes")
	read := func(path ...string) string {
		t.Helper()
		data, err := os.ReadFile(filepath.Join(path...))
		testenv.Check(t, err)
		return string(data)
	}
	if order := read(filepath.Dir(config), "order"); order != "before\ncheck\nfailure #1\nafter\n" {
		t.Errorf("the programs ran as %q", order)
	}
	told := read(run.dir, "evidence", "lab-a-1", "failure #1.txt")
	testenv.Contains(t, told, "MCXBENCH_CASE=lab/a\n", "MCXBENCH_STEP=7\n", "MCXBENCH_VERDICT=fail\n", "MCXBENCH_RUN_DIR="+run.dir+"\n")
	if strings.Contains(told, "the-page-token") || strings.Contains(told, "the-influx-token") {
		t.Error("a program was told a secret")
	}
	testenv.Contains(t, read(run.dir, "report.html"), `href="evidence/lab-a-1/failure%20%231.txt"`, "evidence/lab-a-1/after.txt")
	if named := readResult(t, run.dir).Cases[0].Evidence; !slices.Contains(named, "evidence/lab-a-1/failure #1.txt") {
		t.Errorf("result.json names %q", named)
	}

	// A program may call mcxbench itself, which refuses variables that look like misspelt settings.
	for line := range strings.Lines(told + read(run.dir, "evidence", "lab-a-1", "check.txt")) {
		if name, value, _ := strings.Cut(strings.TrimSpace(line), "="); strings.HasPrefix(name, "MCXBENCH_") {
			t.Setenv(name, value)
		}
	}
	start(t, "check", config).ends(0)
}

func TestFailOnSkip(t *testing.T) {
	good := testenv.File(t, "good.yaml", goodCase)
	args := []string{"run", good, "mcvideo/6.1.1.1", "--set", "ue.mmi.driver=none"}
	start(t, args...).ends(0)
	start(t, append(args, "--fail-on-skip")...).ends(3, "--fail-on-skip: mcvideo/6.1.1.1 was skipped")
	start(t, "run", good, "mcvideo/6.1.1.1", "--fail-on-skip", "--set", "pics.mcvideo_client=false").ends(0)
}
