package record

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
)

// journalOf records events after a RunStart, and returns the folder.
func journalOf(t testing.TB, events ...Event) (dir string) {
	dir = t.TempDir()
	j, err := CreateJournal(dir)
	testenv.Check(t, err)
	r := New(clock.Wall{}, j)
	r.Add(Event{RunStart: &RunStart{Format: Format}})
	for _, e := range events {
		r.Add(e)
	}
	testenv.Check(t, j.Close())
	return dir
}

func collect(t *testing.T, replay func(string, ...Sink) error, dir string) (events []Event) {
	t.Helper()
	testenv.Check(t, replay(dir, SinkFunc(func(e Event) { events = append(events, e) })))
	return events
}

func TestAFloodOfEvidenceKeepsItsVerdict(t *testing.T) {
	huge := strings.Repeat("\x00", MaxLine/4) // JSON makes six bytes of each
	rows := slices.Repeat([]Row{{Field: "Via", Got: huge, Want: huge, Clause: "1"}}, maxRows+5)
	findings := slices.Repeat([]Finding{rows[0].Finding()}, maxRows+7)
	end := &CaseEnd{Verdict: Fail, Reason: huge, Findings: findings, Remarks: slices.Repeat([]string{huge}, 50)}
	dir := journalOf(t, Event{Check: &Check{Rows: rows}}, Event{StepEnd: &StepEnd{Reason: huge}}, Event{CaseEnd: end})

	events := collect(t, Replay, dir)
	check, step, read := events[1].Check, events[2].StepEnd, events[3].CaseEnd
	if check == nil || step == nil || read == nil {
		t.Fatalf("an event was left out: %v %v %v", events[1].Note, events[2].Note, events[3].Note)
	}
	if check.RowsLeftOut != 5 || read.FindingsLeftOut != 7 || read.Verdict != Fail || read.Findings[0].Field != "Via" {
		t.Errorf("%d rows and %d findings left out of a %s", check.RowsLeftOut, read.FindingsLeftOut, read.Verdict)
	}
	if rows[0].Got != huge || findings[0].Got != huge || end.Reason != huge || end.Remarks[0] != huge {
		t.Error("the caller's event was changed")
	}
}

func TestOrdinaryEvidenceIsKeptWholeAndUnescaped(t *testing.T) {
	row := Row{Field: "Contact", Got: "<sip:a&b>" + strings.Repeat("é", 300), Want: "a URI", Clause: "1", Held: true}
	check := &Check{Rows: slices.Repeat([]Row{row}, 600)}
	dir := journalOf(t, Event{Check: check}, Event{CaseEnd: &CaseEnd{Findings: []Finding{}}}, Event{CaseEnd: &CaseEnd{}},
		Event{Check: &Check{}})

	events := collect(t, Replay, dir)
	if !slices.Equal(events[1].Check.Rows, check.Rows) {
		t.Errorf("the first row became %+v", events[1].Check.Rows[0])
	}
	if events[2].CaseEnd.Findings == nil || events[3].CaseEnd.Findings != nil {
		t.Error("an attempt with no findings cannot be told from one of the first release")
	}
	text, err := os.ReadFile(filepath.Join(dir, JournalName))
	testenv.Check(t, err)
	testenv.Contains(t, string(text), `"rows":[{"field":"Contact","got":"<sip:a&b>`, `"rows":[]`)
}

func TestSkimLeavesOutOnlyChecks(t *testing.T) {
	note := &Note{Text: `,"check":{`}
	dir := journalOf(t, Event{Check: &Check{Rows: []Row{{Field: "Via"}}}}, Event{Note: note})
	whole, skimmed := collect(t, Replay, dir), collect(t, Skim, dir)
	if skimmed[1].Check != nil || !skimmed[1].Time.Equal(whole[1].Time) || *skimmed[2].Note != *note {
		t.Errorf("got %+v", skimmed)
	}

	torn := startLine + `{"time":"2026-01-01T00:00:00Z","check":{"rows":[` + "\n" + endLine
	testenv.Fails(t, Skim(filepath.Dir(testenv.File(t, JournalName, torn))), ":2: the line is damaged")
}

func BenchmarkAnAttemptsChecks(b *testing.B) {
	row := Row{Field: "Contact: +g.3gpp.icsi-ref", Got: `"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo"`, Held: true}
	row.Want, row.Clause = "the service's identifier", "TS 36.579-1 Table 5.5.2.5.1-1"
	events := slices.Repeat([]Event{{Check: &Check{Rows: slices.Repeat([]Row{row}, 125)}}}, 12)
	dir := journalOf(b, events...)
	b.Run("encode", func(b *testing.B) {
		for b.Loop() {
			for _, e := range events {
				_, err := json.Marshal(limited(e))
				testenv.Check(b, err)
			}
		}
	})
	for name, replay := range map[string]func(string, ...Sink) error{"replay": Replay, "skim": Skim} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testenv.Check(b, replay(dir))
			}
		})
	}
}
