package scenarios

import (
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
	"mcxbench/internal/userfile"
)

func TestBadCaseFiles(t *testing.T) {
	const head, check = "id: a\ntitle: t\nservice: mcptt\npurposes: {1: p}\nsteps:\n", "- {step: 1, purposes: [1], expect_silence: 1s}\n"
	for steps, want := range map[string]string{
		"- request_locaton:":           `c.yaml:6:3: steps: unknown procedure "request_locaton"; did you mean "request_location"?`,
		"- request_location: {idd: 1}": `c.yaml:6:22: steps.request_location: unknown key "idd"`,
		"- {wait: 1s, move: {to: 7}}":  "move is its second",
		"- step: 3":                    "names no procedure",
		"- wait: 10":                   "no unit",
		"- move: {to: 2}":              "no location 2; the bench has 1, 7, 8",
		"- change_cells: {serving: 1, neighbours: [2, 4]}": "at most two cells",
		"- wait: 1s":                            "no step checks purpose 1",
		"- {purposes: [1], wait: 1s}":           "checks nothing",
		"- {purposes: [2], expect_silence: 1s}": "purpose 2, which is not under purposes",
		check + check:                           `c.yaml:7:3: steps: step "1" is taken`,
		"- timer_expires: t":                    "start_timer must come first",
		"- start_timer: {name: t_Wait, length: 1s}\n- stop_timer: t_Wiat": `did you mean "t_Wait"?`,
		"- expect_location_report: {report_id: 1}":                        `"only" is missing`,
		"- expect_location_report: {only: [coordinates]}":                 `did you mean "coordinate"?`,
		"- configure_location: {triggers: {type: PeriodicReport, id: a}}": "PeriodicReport needs every",
		"- configure_location: {non_emergency: {minimum_interval: 1.5s}}": "whole seconds",
		"- user_action: dance": "{text: ...}",
		check + "faults: [{fault: clear-text, purpose: 1, step: 2}]": "no such step checks that purpose",
	} {
		_, err := Load(testenv.File(t, "c.yaml", head+steps))
		testenv.Fails(t, err, want)
	}
}

func TestSelect(t *testing.T) {
	var ids []string
	for _, c := range selected(t, "MCVideo/6.9.2", "*6.9.?", "mcptt/6.3.2*") {
		ids = append(ids, c.ID())
	}
	if got := strings.Join(ids, " "); got != "mcvideo/6.9.2 mcvideo/6.9.1 mcptt/6.3.2 mcptt/6.3.2-update" {
		t.Error(got)
	}
	_, err := Select("mcvideo/6.9.3")
	testenv.Fails(t, err, "did you mean mcvideo/6.9.1?")
	_, err = Select("6.9.1")
	testenv.Fails(t, err, "did you mean mcvideo/6.9.1?")
	_, err = Select("nosuch")
	testenv.Fails(t, err, `"nosuch"; mcxbench list`)
	_, err = Select("mcvideo/6.9.1", "cases/mcvideo/6.9.1.yaml")
	testenv.Fails(t, err, "both have the id")
}

func TestTheGuideIsCompleteAndItsExampleRuns(t *testing.T) {
	page, err := os.ReadFile("../docs/writing-a-case.md")
	testenv.Check(t, err)
	reference, err := os.ReadFile("../docs/procedures.md")
	testenv.Check(t, err)
	names := slices.Collect(maps.Keys(procedures))
	names = append(names, step{}.Schema().Properties["expect_start_up"].AnyOf[0].Enum...)
	for _, name := range names {
		if !strings.Contains(string(page)+string(reference), "`"+name+"`") {
			t.Errorf("docs/procedures.md lacks %s", name)
		}
	}
	example := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(page)[1]
	cases := selected(t, testenv.File(t, "example.yaml", string(example)))
	allPass(t, onVirtual(t, "", bench.Options{}, cases...))
	testenv.Check(t, SelfTest(t.Context(), cases, func(f Finding) {
		if !f.Caught {
			t.Errorf("%+v", f)
		}
	}))
}

func FuzzCase(f *testing.F) {
	for _, name := range []string{"cases/mcvideo/6.9.2.yaml", "cases/extra/area.yaml"} {
		data, err := os.ReadFile(name)
		testenv.Check(f, err)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		root, err := userfile.Parse("c.yaml", data)
		if err != nil {
			return
		}
		if c, err := decode(root); err == nil {
			testenv.Check(t, c.Show(io.Discard))
		} else if !strings.HasPrefix(err.Error(), "c.yaml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
