package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

const (
	goodCase  = "id: a\ntitle: t\nservice: mcptt\npurposes: {1: p}\nsteps:\n- {purposes: [1], expect_silence: 1s}\n"
	goodBench = "ue:\n  at: {port: virtual}\ncells: {driver: none}\ngnss: {driver: none}\n"
)

// badFiles are refused by check, and by the schema of their kind too unless it is empty.
var badFiles = []struct{ schema, text, want string }{
	{"case", goodCase + "- request_locaton:", `:7:3: steps: unknown procedure "request_locaton"`},
	{"case", goodCase + "- wait: 5", ":7:9: steps.wait: 5 has no unit"},
	{"case", goodCase + "- user_action: dance", `:7:16: steps.user_action: unknown name "dance"`},
	{"case", goodCase + "- configure_location: {triggers: [{type: Often, id: a}]}", `unknown trigger type "Often"`},
	{"case", strings.Replace(goodCase, "title", "titel", 1), `:2:1: unknown key "titel"`},
	{"", strings.Replace(goodCase, "1: p", "1: p, 2: q", 1), ":4:21: purposes.2: no step checks purpose 2"},
	{"", goodCase + "- send_at: {command: \"AT\\rAT+CFUN=0\"}", ":7:22: steps.send_at.command"},
	{"", goodCase + "- {purposes: [1], send_scpi: {to: gnss, command: 'A?', expect: 1}}", "checks nothing that the handset does"},
	{"bench", goodBench + "ims: {transport: sctp}", `:5:18: ims.transport: unknown value "sctp"`},
	{"bench", goodBench + "media: {first_port: 70000}", ":5:21: media.first_port"},
	{"bench", strings.Replace(goodBench, "ue:\n", "ue:\n  mmi: {exec: {actions: {end_call: adb shell x}}}\n", 1), ":2:36: ue.mmi.exec.actions.end_call: no shell"},
	{"bench", strings.Replace(goodBench, "ue:\n", "ue:\n  mmi: {exec: {checks: {end_call: [x]}}}\n", 1), `:2:25: ue.mmi.exec.checks: unknown name "end_call"`},
	{"", goodBench + `ue.mmi.exec.actions: {end_call: ["C:\tools\adb"]}`, "in single quotes"},
	{"", goodBench + "ue.mmi.driver: exec", ":5:16: ue.mmi.driver: exec needs commands"},
	{"plan", "cases: ['*']\nrepeat: 0", ":2:9: repeat"},
	{"", "repeat: 2\ncases: [mcvideo/6.9.9]", `:2:8: cases: no case matches "mcvideo/6.9.9"`},
	{"profile", "format: 1\nprofile: gnss\nstart: [A]\nstpo: [B]", `:4:1: unknown key "stpo"`},
	{"", "colour: blue", ":1:1: the keys do not tell"},
	{"", "id: a\n title: t", ":2: mapping values"},
}

// shippedFiles returns each file that check is for, by kind.
func shippedFiles(t *testing.T) map[string][]string {
	files := map[string][]string{}
	for _, pattern := range []string{"configs/*.yaml", "configs/apps/*.yaml", "configs/plans/*.yaml", "configs/profiles/*.yaml", "scenarios/cases/*/*.yaml", "scenarios/cases/derived/*/*.yaml"} {
		names, _ := filepath.Glob(filepath.Join(testenv.Root(), pattern))
		for _, name := range names {
			kind, err := kindOf(name)
			testenv.Check(t, err)
			files[kind.name] = append(files[kind.name], name)
		}
	}
	files["plan"] = append(files["plan"], testenv.File(t, "plan.yaml", "cases: ['mcvideo/*']\nrepeat: 3\nuntil: '07:00'\nfail_fast: true"))
	if len(files) != len(fileKinds) || len(files["case"]) < 25 {
		t.Fatal(files)
	}
	return files
}

func TestCheck(t *testing.T) {
	for kind, files := range shippedFiles(t) {
		start(t, append([]string{"check"}, files...)...).ends(0, files[0]+": a good "+kind+" file")
	}
	good := testenv.File(t, "good.yaml", goodCase)
	for _, bad := range badFiles {
		start(t, "check", testenv.File(t, "f.yaml", bad.text), good).ends(2, "f.yaml:", bad.want, "good.yaml: a good case file")
	}
	start(t, "check", "--kind", "bench", good).ends(2, `unknown key "id"`)
	start(t, "check", "--kind", "bench", "").ends(2, "empty")
	start(t, "check", "absent.yaml").ends(2, "absent.yaml")
}

func TestSchemasAreCurrent(t *testing.T) {
	dir := t.TempDir()
	start(t, "schema", "--out", dir).ends(0)
	for _, kind := range kindNames() {
		printed := start(t, "schema", kind).ends(0).stdout.String()
		for _, folder := range []string{dir, "../../schemas"} {
			if stored, _ := os.ReadFile(filepath.Join(folder, kind+".schema.json")); string(stored) != printed {
				t.Errorf("%s/%s.schema.json is out of date; run go generate ./cmd/mcxbench", folder, kind)
			}
		}
	}
}

// validateScript takes pairs of a schema and a YAML file, and prints a line for each.
const validateScript = `
import json, sys, jsonschema, yaml
validators = {}
for name, file in zip(sys.argv[1::2], sys.argv[2::2]):
    if name not in validators:
        schema = json.load(open(name, encoding="utf-8"))
        jsonschema.Draft7Validator.check_schema(schema)
        validators[name] = jsonschema.Draft7Validator(schema)
    document = json.loads(json.dumps(yaml.safe_load(open(file, encoding="utf-8")), default=str))
    error = next(validators[name].iter_errors(document), None)
    print("good" if error is None else "bad %s %.200s" % (list(error.path), error.message))
`

func TestAnOutsideValidatorAgrees(t *testing.T) {
	testenv.Program(t, "/usr/bin/jsonschema", "python3-jsonschema and python3-yaml")
	dir := t.TempDir()
	testenv.Check(t, writeSchemas(dir))
	args := []string{"-c", validateScript}
	var files, want []string
	add := func(kind, file, verdict string) {
		args, files, want = append(args, filepath.Join(dir, kind+".schema.json"), file), append(files, file), append(want, verdict)
	}
	for kind, names := range shippedFiles(t) {
		for _, name := range names {
			add(kind, name, "good")
		}
	}
	add("case", testenv.File(t, "good.yaml", goodCase), "good")
	add("bench", testenv.File(t, "good.yaml", goodBench), "good")
	for _, bad := range badFiles {
		if bad.schema != "" {
			add(bad.schema, testenv.File(t, "f.yaml", bad.text), "bad")
		}
	}
	out, err := exec.Command("/usr/bin/python3", args...).CombinedOutput()
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(lines) != len(want) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, line := range lines {
		if !strings.HasPrefix(line, want[i]) {
			t.Errorf("%s: want %s, got %s", files[i], want[i], line)
		}
	}
}
