package result

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func TestOnlyAPassLooksLikeOne(t *testing.T) {
	var r Result
	r.Take(record.Event{RunStart: &record.RunStart{Bench: "b", Virtual: true}})
	for _, v := range []record.Verdict{record.Pass, record.Fail, record.Inconc, record.Error, record.Skipped} {
		r.Take(record.Event{CaseStart: &record.CaseStart{ID: "a/" + string(v)}})
		r.Take(record.Event{CaseEnd: &record.CaseEnd{Verdict: v, Reason: "<\x00\xff&", Deviations: []string{"weaker"}}})
	}
	r.Take(record.Event{RunEnd: &record.RunEnd{}})
	dir := t.TempDir()
	testenv.Check(t, r.Write(dir))
	data, err := os.ReadFile(filepath.Join(dir, junitName))
	testenv.Check(t, err)
	testenv.Contains(t, string(data), `name="mcxbench on b (virtual)" tests="5" failures="1" errors="2" skipped="1"`, "deviation: weaker")
	var read struct {
		Cases []struct {
			Children []struct{ XMLName xml.Name } `xml:",any"`
		} `xml:"testsuite>testcase"`
	}
	testenv.Check(t, xml.Unmarshal(data, &read))
	for i, want := range []string{"system-out", "failure", "error", "error", "skipped"} {
		if got := read.Cases[i].Children[0].XMLName.Local; got != want {
			t.Errorf("%s begins with <%s>, want <%s>", r.Cases[i].ID, got, want)
		}
	}
}
