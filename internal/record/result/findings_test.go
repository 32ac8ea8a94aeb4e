package result

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func written(t *testing.T, name string, end record.CaseEnd) []byte {
	t.Helper()
	var r Result
	r.Take(record.Event{RunStart: &record.RunStart{}})
	r.Take(record.Event{CaseStart: &record.CaseStart{ID: "a/1"}})
	r.Take(record.Event{CaseEnd: &end})
	dir := t.TempDir()
	testenv.Check(t, r.Write(dir))
	data, err := os.ReadFile(filepath.Join(dir, name))
	testenv.Check(t, err)
	return data
}

func TestFindingsAreAListEvenFromTheFirstRelease(t *testing.T) {
	testenv.Contains(t, string(written(t, jsonName, record.CaseEnd{Verdict: record.Fail})), `"findings": []`)
}

func TestJUnitListsEveryFinding(t *testing.T) {
	data := written(t, junitName, record.CaseEnd{Verdict: record.Fail, Findings: []record.Finding{
		{Step: "2", Field: "Via", Got: "<a>\x00", Want: "b", Clause: "T1"},
		{Step: "2", Field: "To", Got: record.GotNone, Want: "c", Clause: "T1"},
		{Step: "4", Field: "ACK", Got: record.GotNothing, Want: "within 10s"},
		{Step: "5", Field: record.FieldStep, Got: "no media came", Want: "The client sends media"},
		{Step: record.Postamble, Field: record.FieldMessage, Got: "BYE", Want: "no message"},
	}})
	var read struct {
		Failure string `xml:"testsuite>testcase>failure"`
	}
	testenv.Check(t, xml.Unmarshal(data, &read))
	const want = `step 2: Via: got "<a>\x00", want b (T1)
step 2: To: got none, want c (T1)
step 4: ACK: got nothing, want within 10s
step 5: no media came
postamble: unexpected BYE, want no message`
	if read.Failure != want {
		t.Errorf("got:\n%s", read.Failure)
	}
}
