package console

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func show(t *testing.T, terminal bool) (text string) {
	synctest.Test(t, func(*testing.T) {
		var out testenv.Output
		c := New(&out, clock.Wall{})
		if terminal {
			c.width = func() int { return 80 }
		}
		r := record.New(clock.Wall{}, c)
		r.Add(record.Event{RunStart: &record.RunStart{Bench: "lab", Cases: []string{"a/1"}}})
		r.Add(record.Event{CaseStart: &record.CaseStart{ID: "a/1"}})
		r.Add(record.Event{StepStart: &record.StepStart{Step: "6", Text: "t_Wait expires"}})
		r.Add(record.Event{Wait: &record.Wait{For: "t_Wait", Until: time.Now().Add(10 * time.Second)}})
		time.Sleep(3100 * time.Millisecond)
		r.Add(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Fail, Reason: "got \x1b[2J\nPASS"}})
		text = out.String()
	})
	return text
}

func TestTerminalCountsDown(t *testing.T) {
	testenv.Contains(t, show(t, true), "\r\x1b[K[1/1] a/1 step 6: 10 s left", "step 6: 7 s left, waiting for t_Wait\r\x1b[KFAIL")
}

func TestPlainLinesHoldNoControlCharacters(t *testing.T) {
	text := show(t, false)
	if testenv.Contains(t, text, "t_Wait expires\n", "waiting up to 10 s for t_Wait\n", `got \x1b[2J\nPASS`); strings.ContainsAny(text, "\r\x1b") {
		t.Errorf("%q", text)
	}
}

func TestARemarkOrANoteIsSpeltOutOnce(t *testing.T) {
	var out testenv.Output
	r := record.New(clock.Wall{}, New(&out, clock.Wall{}))
	for _, remarks := range [][]string{{"it affiliates"}, {"it affiliates", "it rings"}} {
		r.Add(record.Event{CaseEnd: &record.CaseEnd{Verdict: record.Pass, Remarks: remarks, Notes: []string{"another phone"}}})
	}
	text := out.String()
	testenv.Contains(t, text, "remark: it rings\n", "remarks that an earlier case had too: 1\n")
	if strings.Count(text, "remark: it affiliates\n") != 1 || strings.Count(text, "note: another phone\n") != 1 {
		t.Errorf("got:\n%s", text)
	}
}
