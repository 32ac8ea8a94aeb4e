package console

import (
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func TestFindingsThatTheReasonLeavesOutFollowIt(t *testing.T) {
	via, to := record.Row{Field: "Via", Got: "a", Want: "b"}, record.Row{Field: "To", Got: "\x1b", Want: "c"}
	in := func(step string, r record.Row) record.Finding {
		f := r.Finding()
		f.Step = step
		return f
	}
	first := []record.Finding{in("2", via), in("2", to)}
	for name, c := range map[string]struct {
		further []record.Finding
		lines   int
		last    string
	}{
		"one message":     {nil, 0, "the reason"},
		"two in one step": {[]record.Finding{in("2", via)}, 1, `also step 2: Via: got "a", want b`},
		"two steps":       {[]record.Finding{in("4", via), in("4", to)}, 2, `also step 4: To: got "\x1b", want c`},
		"a flood":         {slices.Repeat([]record.Finding{in("4", to)}, maxFindings+3), maxFindings, "the report: 3"},
	} {
		var out testenv.Output
		r := record.New(clock.Wall{}, New(&out, clock.Wall{}))
		r.Add(record.Event{StepStart: &record.StepStart{Step: "2"}})
		r.Add(record.Event{Check: &record.Check{Rows: []record.Row{via, {Held: true}, to}}})
		end := record.CaseEnd{Verdict: record.Fail, Reason: "the reason", Findings: slices.Concat(first, c.further)}
		r.Add(record.Event{CaseEnd: &end})
		if text := out.String(); strings.Count(text, "also ") != c.lines || !strings.HasSuffix(text, c.last+"\n") {
			t.Errorf("%s:\n%s", name, text)
		}
	}
}
