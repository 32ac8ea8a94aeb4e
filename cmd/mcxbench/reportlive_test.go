package main

import (
	"bufio"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestTheLivePageAnswersAndStopsARun(t *testing.T) {
	const token = "k33p-me-out"
	asks := testenv.File(t, "asks.yaml", "{id: asks, title: t, service: mcptt, purposes: {1: p}, steps: {step: 1, purposes: 1, user_check: {text: Is it lit}}}")
	run := start(t, "run", asks, "--repeat", "3", "--listen", ":0", "--token", token, "--set", "ue.mmi.driver=prompt")
	run.await("token=" + token)
	page := regexp.MustCompile(`http://127.0.0.1:\d+/`).FindString(run.stdout.String())
	post := func(path string) {
		response, err := http.Post(page+path+"?token="+token, "", nil)
		testenv.Check(t, err)
		if testenv.Check(t, response.Body.Close()); response.StatusCode != http.StatusOK {
			t.Errorf("%s: %s", path, response.Status)
		}
	}
	states, err := http.Get(page + "state?token=" + token)
	testenv.Check(t, err)
	defer func() { _ = states.Body.Close() }()
	question, answered, last := regexp.MustCompile(`"question":{"id":"(\w+)"`), "", ""
	for lines := bufio.NewScanner(states.Body); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "data: ") {
			last = lines.Text()
		}
		if id := question.FindStringSubmatch(last); id != nil && id[1] != answered {
			answered = id[1]
			post("stop")
			post("answer/" + answered + "/" + map[bool]string{true: "no", false: "yes"}[strings.Contains(last, `"text":"Is it lit"`)])
		}
	}
	run.ends(1).verdicts("fail")
	testenv.Contains(t, last, `"planned":3,"done":1`, `"stopped":"somebody asked`)
	files, _ := filepath.Glob(filepath.Join(run.dir, "*.*"))
	for _, name := range files {
		if data, _ := os.ReadFile(name); strings.Contains(string(data), token) {
			t.Errorf("%s holds the token", name)
		}
	}
}
