package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
	"mcxbench/scenarios"
)

// jsonObject leaves its values as they were written, so that an edit changes nothing else.
type jsonObject map[string]json.RawMessage

// planFile is a plan.json that a test edits.
type planFile struct {
	top      jsonObject
	settings jsonObject
	values   map[string]string
}

func toJSON(t *testing.T, value any) json.RawMessage {
	t.Helper()
	data, err := json.Marshal(value)
	testenv.Check(t, err)
	return data
}

func editPlan(t *testing.T, dir string, edit func(planFile)) {
	t.Helper()
	name := filepath.Join(dir, "plan.json")
	var p planFile
	testenv.Check(t, json.Unmarshal(fileBytes(t, name), &p.top))
	testenv.Check(t, json.Unmarshal(p.top["settings"], &p.settings))
	testenv.Check(t, json.Unmarshal(p.settings["values"], &p.values))
	edit(p)
	p.settings["values"] = toJSON(t, p.values)
	p.top["settings"] = toJSON(t, p.settings)
	testenv.Check(t, os.WriteFile(name, toJSON(t, p.top), 0o600))
}

// postponedRun returns the folder of a run whose time ran out before its one case began.
func postponedRun(t *testing.T, args ...string) string {
	t.Helper()
	args = append([]string{"run", shortCase(t, "a"), "--until", "1ns"}, args...)
	return start(t, args...).ends(exitUndecided, "time ran out").dir
}

// continued resumes a postponed run.
func continued(t *testing.T, dir string, args ...string) *command {
	return resumed(t, dir, append([]string{"--until", "1h"}, args...)...)
}

const virtualBenchFile = "ue: {at: {port: virtual}}\ncells: {driver: virtual}\ngnss: {driver: virtual}\n"

func TestSettingsThatWereAddedSinceDoNotStopAResume(t *testing.T) {
	dir := postponedRun(t)
	editPlan(t, dir, func(p planFile) {
		clear(p.values)
		p.values["gone.since"] = "1"
	})
	continued(t, dir).ends(exitPassed).verdicts("pass")
}

func TestAnAddedSettingMustStandAtItsDefault(t *testing.T) {
	file := testenv.File(t, "lab.yaml", virtualBenchFile)
	dir := postponedRun(t, "--config", file)
	editPlan(t, dir, func(p planFile) {
		delete(p.values, "tolerances.timer")
		delete(p.values, "gnss.first_fix")
	})
	const refusal = `tolerances.timer is "20 %"; the run began before this setting existed, ` +
		`so leave it at its default, "10 %"`

	continued(t, dir, "--set", "tolerances.timer=20%").ends(exitUsage, refusal)

	changed := testenv.File(t, "lab.yaml", virtualBenchFile+"tolerances: {timer: 20%}")
	continued(t, dir, "--config", changed).ends(exitUsage, refusal)

	t.Setenv("MCXBENCH_TOLERANCES_TIMER", "20%")
	continued(t, dir).ends(exitUsage, refusal)

	// The default of gnss.first_fix is 1m for a real generator, and 0s for this one.
	t.Setenv("MCXBENCH_TOLERANCES_TIMER", "10%")
	continued(t, dir, "--set", "gnss.first_fix=1m").ends(exitUsage, `gnss.first_fix is "1m0s"`)
	continued(t, dir, "--set", "gnss.first_fix=0s").ends(exitPassed).verdicts("pass")
}

func TestAResumeKeepsADefaultThatHasChangedSince(t *testing.T) {
	dir := postponedRun(t, "--config", testenv.File(t, "lab.yaml", virtualBenchFile))
	editPlan(t, dir, func(p planFile) {
		p.values["tolerances.timer"] = "20 %"
		p.values["timeouts.response"] = "7s"
	})

	continued(t, dir, "--set", "tolerances.timer=10%").ends(exitUsage, `tolerances.timer was "20 %" and is "10 %"`)
	continued(t, dir).ends(exitPassed, "Keeping timeouts.response=7s", "tolerances.timer=20 %: wider than 10 %")
}

func TestASettingThatLeftTheBenchFileIsAChange(t *testing.T) {
	file := testenv.File(t, "lab.yaml", virtualBenchFile+"tolerances: {timer: 20%}")
	dir := postponedRun(t, "--config", file)
	testenv.Check(t, os.WriteFile(file, []byte(virtualBenchFile), 0o600))
	continued(t, dir).ends(exitUsage, `tolerances.timer was "20 %" and is "10 %"`)
}

func TestAResumeStoresTheSettingsThatWereAdded(t *testing.T) {
	dir := postponedRun(t)
	editPlan(t, dir, func(p planFile) { delete(p.values, "tolerances.timer") })
	continued(t, dir).ends(exitPassed)
	continued(t, dir, "--set", "tolerances.timer=20%").ends(exitUsage, `tolerances.timer was "10 %" and is "20 %"`)
}

func TestRelativeFileNamesFollowTheBenchFile(t *testing.T) {
	lab := t.TempDir()
	t.Chdir(lab)
	testenv.Check(t, os.Mkdir("benches", 0o700))
	file := filepath.Join("benches", "lab.yaml")
	testenv.Check(t, os.WriteFile(file, []byte(virtualBenchFile+"mcx: {key_dir: ../keys}"), 0o600))
	dir := postponedRun(t, "--config", file)

	t.Chdir(t.TempDir())
	continued(t, dir, "--set", "mcx.key_dir=../other-keys").ends(exitUsage, `mcx.key_dir was "keys"`)
	continued(t, dir).ends(exitPassed).verdicts("pass")
}

// The first round runs a file with the ID of a built-in case. The resume then finds the built-in one in its place.
func TestARunResumesThoughABuiltInCaseHasChanged(t *testing.T) {
	earlier := shortCase(t, "mcptt-6.3.2")
	text := strings.Replace(string(fileBytes(t, earlier)), "mcptt-6.3.2", "mcptt/6.3.2", 1)
	testenv.Check(t, os.WriteFile(earlier, []byte(text), 0o600))
	dir := start(t, "run", earlier).ends(exitPassed).dir
	editPlan(t, dir, func(p planFile) {
		delete(p.top, "case_files")
		p.top["rules"] = json.RawMessage(`{"rounds": 2}`)
	})

	resumed(t, dir).ends(exitPassed).verdicts("pass pass")
	cases := readResult(t, dir).Cases
	if len(cases[0].Purposes) != 1 || len(cases[1].Purposes) < 2 {
		t.Errorf("each attempt must keep the purposes of its own text: %+v", cases)
	}
}

// An option that is added to the plan is off in a run that began without it, and must stay off.
func TestNoPlanOptionCanBeTurnedOnByAResume(t *testing.T) {
	dir := postponedRun(t)
	for field := range reflect.TypeFor[bench.Plan]().Fields() {
		if field.Name == "Until" {
			continue
		}
		var plan bench.Plan
		switch option := reflect.ValueOf(&plan).Elem().FieldByIndex(field.Index).Addr().Interface().(type) {
		case *bool:
			*option = true
		case *int:
			*option = 2
		case **uint64:
			*option = new(uint64(2))
		case *[]string:
			*option = []string{"mcptt/6.3.2"}
		case *[]bench.Limit:
			*option = []bench.Limit{{Timing: "attach"}}
		default:
			t.Fatalf("this test needs a value for Plan.%s", field.Name)
		}
		_, err := bench.Resume(t.Context(), bench.Order{Plan: plan}, scenarios.Select, bench.Options{Dir: dir})
		if err == nil || !strings.Contains(err.Error(), "its own cases and plan") {
			t.Errorf("a resume with Plan.%s set gives %v, want a refusal", field.Name, err)
		}
	}
}
