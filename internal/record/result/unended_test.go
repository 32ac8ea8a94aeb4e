package result

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// entries gives the totals of junit.xml, and each test with its outcome.
func entries(t *testing.T, dir string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, junitName))
	testenv.Check(t, err)
	var read struct {
		Suite struct {
			Tests  int `xml:"tests,attr"`
			Errors int `xml:"errors,attr"`
			Cases  []struct {
				Name     string                       `xml:"name,attr"`
				Children []struct{ XMLName xml.Name } `xml:",any"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	testenv.Check(t, xml.Unmarshal(data, &read))
	text := fmt.Sprintf("%d tests, %d errors:", read.Suite.Tests, read.Suite.Errors)
	for _, c := range read.Suite.Cases {
		text += fmt.Sprintf(" %s=%s", c.Name, c.Children[0].XMLName.Local)
	}
	return text
}

func TestJUnitIsNotGreenUntilTheRunHasEnded(t *testing.T) {
	dir := t.TempDir()
	start := record.Event{RunStart: &record.RunStart{Cases: []string{"a", "b"}}}
	const untouched = "3 tests, 1 errors: mcxbench/run=error a=skipped b=skipped"
	Announce(dir, start)
	if got := entries(t, dir); got != untouched {
		t.Errorf("before the first event: %s", got)
	}
	files := NewFiles(dir)
	defer files.Close()
	begins := func(id string) record.Event { return record.Event{CaseStart: &record.CaseStart{ID: id}} }
	passes := record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Pass}}
	const half = "3 tests, 1 errors: a=system-out mcxbench/run=error b=skipped"
	for i, step := range []struct {
		event record.Event
		want  string
	}{
		{start, untouched},
		{begins("a"), untouched},
		{passes, half},
		{record.Event{RunEnd: &record.RunEnd{Interrupted: true}}, half},
		{record.Event{Resume: &record.Resume{}}, half},
		{begins("b"), half},
		{passes, "3 tests, 1 errors: a=system-out b=system-out mcxbench/run=error"},
		{record.Event{RunEnd: &record.RunEnd{}}, "2 tests, 0 errors: a=system-out b=system-out"},
	} {
		files.Take(step.event)
		testenv.Check(t, files.Write())
		if got := entries(t, dir); got != step.want {
			t.Errorf("after event %d: got %s, want %s", i, got, step.want)
		}
	}
}
