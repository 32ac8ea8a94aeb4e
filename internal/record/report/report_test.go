package report

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// journal is a run that a test makes up.
type journal []record.Event

func begin(cases ...string) *journal {
	return &journal{{RunStart: &record.RunStart{Format: record.Format, Bench: "lab", Cases: cases}}}
}

// attempt adds one of a single step. Without a verdict it has no end.
func (j *journal) attempt(id string, v record.Verdict, reason string, events ...record.Event) *journal {
	*j = append(*j, record.Event{CaseStart: &record.CaseStart{ID: id, Attempt: 1, PurposeTexts: map[int]string{1: id}}},
		record.Event{StepStart: &record.StepStart{Step: "1"}})
	if *j = append(*j, events...); v != "" {
		*j = append(*j, record.Event{StepEnd: &record.StepEnd{Step: "1", Verdict: v, Reason: reason}},
			record.Event{CaseEnd: &record.CaseEnd{Verdict: v, Reason: "step 1: " + reason, Purposes: map[int]record.Verdict{1: v}}})
	}
	return j
}

func (j *journal) save(t testing.TB) (dir string) {
	var lines strings.Builder
	for _, e := range *j {
		testenv.Check(t, json.NewEncoder(&lines).Encode(e))
	}
	return filepath.Dir(testenv.File(t, record.JournalName, lines.String()))
}

func (j *journal) report(t *testing.T, budget int64) (html, dir string) {
	t.Helper()
	dir = j.save(t)
	testenv.Check(t, write(dir, budget, false))
	data, err := os.ReadFile(filepath.Join(dir, Name))
	testenv.Check(t, err)
	return string(data), dir
}

var tags = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)

func words(html string) string {
	return strings.Join(strings.Fields(tags.ReplaceAllString(html, " ")), " ")
}

func sip(text string) record.Event { return record.Event{SIP: &record.Packet{Text: text}} }

func TestANightWithEveryEnding(t *testing.T) {
	timing := func(v float64) record.Event {
		return record.Event{Timing: &record.Timing{Name: "attach", Value: v, Unit: "s"}}
	}
	j := begin("broken", "shaky", "killed", "waiting").
		attempt("broken", record.Error, "cells: no answer").
		attempt("shaky", record.Fail, `id: got "1", want "2" (c)`, timing(9)).
		attempt("shaky", record.Fail, `id: got "3", want "2" (c)`).
		attempt("shaky", record.Fail, "no report came", record.Event{Window: &record.Window{Timer: "T", Earliest: 9, Latest: 11}}).
		attempt("killed", "", "", sip("BYE sip:a SIP/2.0\r\n"))
	*j = append(*j, record.Event{Resume: &record.Resume{Format: record.Format}})
	for _, v := range []float64{0.3, 0.1, 0.2} {
		j.attempt("shaky", record.Pass, "", timing(v), record.Event{Note: &record.Note{Text: "stray RTP", Warning: true}})
	}
	html, _ := j.report(t, ladderBudget)
	text := words(html)
	testenv.Contains(t, text, "This run has no end", "Resumed 1×", "1 flaky 1 error 2 not run", "Flaky shaky : 3 fail, 3 pass", "Not run killed, waiting",
		"ended like this in 2 of 6 attempts", "ended like this in 1 of 6 attempts", "wanted at 9.0 s to 11.0 s; never came", "cut short killed", "BYE",
		"attach 3 100 ms 200 ms 300 ms", "shaky: stray RTP (3×)", "This says nothing about the handset")
	if strings.Index(text, "cells: no answer") < strings.Index(text, "no report came") || strings.Contains(text, "irtual") {
		t.Errorf("an error comes before a failure, or the run is called virtual:\n%s", text)
	}
}

func TestEveryLinkLeadsToItsLadderAndFailuresStayInside(t *testing.T) {
	j, bulk := begin("a", "b"), sip(strings.Repeat("x", 20<<10))
	j.attempt("a", record.Pass, "", bulk).attempt("a", record.Pass, "").attempt("b", record.Inconc, "x", bulk).attempt("b", record.Fail, "y", bulk)
	html, dir := j.report(t, 30<<10)
	var links []string
	for _, link := range regexp.MustCompile(`href="([^"#]*)#([^"]*)"`).FindAllStringSubmatch(html, -1) {
		target := []byte(html)
		if link[1] != "" {
			target, _ = os.ReadFile(filepath.Join(dir, link[1]))
			links = append(links, link[1])
		}
		if !strings.Contains(string(target), `id="`+link[2]+`"`) {
			t.Errorf("%s leads nowhere", link[0])
		}
	}
	if got := fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(links)))); got != "[report-files/1.html report-files/2.html report-files/3.html]" {
		t.Errorf("linked: %s", got)
	}
}

func TestAllTextStaysText(t *testing.T) {
	const x = `"'><planted>`
	packet := &record.Packet{Transport: x, Local: x, Remote: x, Text: x + " a SIP/2.0", Channel: x, Summary: x, Decrypted: x + "opened"}
	line := &record.Line{Device: x, Kind: x, Text: x}
	j := &journal{
		{RunStart: &record.RunStart{Bench: x, Virtual: true, VirtualDevices: []string{x}, Faults: []string{x}, Deviations: []string{x}, Cases: []string{x}}},
		{Device: &record.Device{Role: record.Handset, Identity: x, Model: x, Firmware: x}},
		{Setup: &record.Setup{
			Bench: x, Program: record.Program{Version: x, Commit: x}, Options: []string{x},
			Head:    record.Head{Lab: x, Operator: x, Sample: x, Note: x},
			PICS:    []record.Setting{{Name: x, Key: x, Value: x}},
			Changed: []record.Setting{{Key: x, Value: x, Default: x}},
		}},
	}
	for _, v := range []record.Verdict{record.Fail, record.Pass, x} {
		j.attempt(x, v, x+": got "+x+", want "+x, record.Event{SIP: packet}, record.Event{HTTP: packet}, record.Event{Media: packet}, record.Event{AT: line}, record.Event{SCPI: line},
			record.Event{MMI: &record.MMI{Text: x, Answer: x}}, record.Event{Note: &record.Note{Text: x, Warning: true}},
			record.Event{Timing: &record.Timing{Name: x, Unit: x}}, record.Event{Window: &record.Window{Timer: x}}, record.Event{Position: &record.Position{}})
	}
	*j = append(*j, record.Event{RunEnd: &record.RunEnd{Stopped: x}})
	html, _ := j.report(t, ladderBudget)
	if testenv.Contains(t, html, "&lt;planted>opened"); strings.Contains(html, "<planted") || strings.Contains(html, "NaN") || strings.Contains(html, "ZgotmplZ") {
		t.Errorf("markup or a bad number got through:\n%s", html)
	}
}

func TestRowsOfALadder(t *testing.T) {
	var l ladder
	at := func(kind, text string) record.Event { return record.Event{AT: &record.Line{Kind: kind, Text: text}} }
	scpi := func(kind string) record.Event {
		return record.Event{SCPI: &record.Line{Device: "cells", Kind: kind, Text: "*OPC?"}}
	}
	rtp := func(channel string) record.Event { return record.Event{Media: &record.Packet{Channel: channel}} }
	for _, e := range []record.Event{
		at("sent", "AT+CIMI"), at("answer", "001"), at("unsolicited", "+CEREG: 1"), at("result", "OK"), at("sent", "AT"),
		scpi("sent"), scpi("answer"), scpi("sent"), sip("SIP/2.0 180 Ringing\r\ncseq : 12 INVITE\r\n"), sip("\r\n\r\n"), sip("\x00"),
		{HTTP: &record.Packet{Text: "GET /a?b=c HTTP/1.1\r\n"}}, {HTTP: &record.Packet{Sent: true, Text: "HTTP/1.1 200 OK\r\n"}},
		{HTTP: &record.Packet{Text: "GET http://example.org/users/a/profile.xml HTTP/1.1\r\n"}},
		rtp("audio"), rtp("video"), rtp("audio"), rtp("video"), {Media: &record.Packet{Channel: "control", Summary: "Ack {Source 0}"}}, rtp("control"),
	} {
		l.add(e, 0)
	}
	var got []string
	for _, r := range l.Rows {
		got = append(got, fmt.Sprintf("%s %s %s", r.Lane, r.Direction, r.Label()))
	}
	want := []string{
		"at out in AT+CIMI · OK", "at in +CEREG: 1", "at out AT", "scpi out cells: 2 commands", "sip in 180 Ringing (INVITE)", "sip in keep-alive", "sip in not SIP",
		"http in GET /a", "http out 200 OK", "http in GET …/profile.xml",
		"control in audio: 2 packets", "control in video: 2 packets", "control in Ack", "control in unreadable packet",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q,\nwant %q", got, want)
	}
}

func TestAFloodKeepsItsEndsAndCountsTheRest(t *testing.T) {
	for size, flood := range map[int]int{0: 5000, 60 << 10: 40} {
		var l ladder
		for i := range flood {
			l.add(sip(strings.Repeat("x", size)), time.Duration(i))
		}
		total := 0
		for _, r := range l.Rows {
			total += max(r.omitted, 1)
		}
		if total != flood || len(l.Rows) > maxRows || l.size > maxStepText || l.Rows[0].omitted > 0 || l.Rows[len(l.Rows)-1].At != time.Duration(flood-1) {
			t.Errorf("%d messages became %d rows of %d bytes that stand for %d", flood, len(l.Rows), l.size, total)
		}
	}
}

// FuzzText gives any text to what splits reasons and names messages.
func FuzzText(f *testing.F) {
	f.Add(`a: got "é", want 1 (TS 1); unexpected b, want c`)
	f.Add("SIP/2.0 200 OK\r\nCSeq: 1 BYE\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, one := range firstReleaseFindings(text) {
			if !strings.Contains(text, one.Got) || !strings.Contains(text, one.Want) || one.Got == "" || one.Want == "" {
				t.Errorf("%q is not from %q", one, text)
			}
		}
		var l ladder
		l.add(sip(text), 0)
		l.add(record.Event{HTTP: &record.Packet{Bytes: []byte(text)}}, 0)
		if len(l.Rows) != 2 {
			t.Errorf("%d rows", len(l.Rows))
		}
	})
}

func BenchmarkWriteOf1000Attempts(b *testing.B) {
	j, messages := begin("a"), slices.Repeat([]record.Event{sip("MESSAGE sip:a SIP/2.0\r\n" + strings.Repeat("Header: <value>\r\n", 80))}, 20)
	for range 1000 {
		j.attempt("a", record.Pass, "", messages...)
	}
	dir := j.save(b)
	b.ReportAllocs()
	for b.Loop() {
		testenv.Check(b, Write(dir))
	}
}

func TestALaterPassIsShortUnlessItIsWantedWhole(t *testing.T) {
	j, bulk := begin("a", "b"), sip(strings.Repeat("x", maxText))
	j.attempt("a", record.Pass, "", slices.Repeat([]record.Event{bulk}, passBudget/maxText+1)...)
	check := invite(held)
	j.attempt("b", record.Pass, "", sip("BYE sip:a SIP/2.0\r\nCall-ID: 7"), record.Event{Check: &check})
	dir := j.save(t)
	for _, whole := range []bool{false, true} {
		testenv.Check(t, write(dir, ladderBudget, whole))
		later, err := os.ReadFile(filepath.Join(dir, linkedFolder, "2.html"))
		testenv.Check(t, err)
		testenv.Contains(t, words(string(later)), "BYE", "Max-Forwards 70 any")
		if strings.Contains(string(later), "Call-ID") != whole || strings.Contains(string(later), "--whole") == whole {
			t.Errorf("whole is %t:\n%s", whole, later)
		}
	}
}
