package report

import (
	"slices"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func TestFindingsOfTheFirstRelease(t *testing.T) {
	for reason, want := range map[string][][4]string{
		`a: got none, want 1 (TS 1); b: got "x, want y (z); c: got \"", want 2; or 3 (TS 2)`: {
			{"a", "none", "1", "TS 1"}, {"b", `"x, want y (z); c: got \""`, "2; or 3", "TS 2"},
		},
		`"Is it shown?": got no, want yes`:               {{`"Is it shown?"`, "no", "yes", ""}},
		"unexpected BYE sip:a, want ACK":                 {{"unexpected", "BYE sip:a", "ACK", ""}},
		"no report came in 9 s, want it at 5 s (TS 1)":   {{"", "no report came in 9 s", "it at 5 s", "TS 1"}},
		"no ACK came within 10s (timeouts.response)":     {{"", "no ACK", "within 10s", "timeouts.response"}},
		"a: got 1, want 2 (TS 1); and something besides": nil,
	} {
		var got [][4]string
		for _, f := range firstReleaseFindings(reason) {
			got = append(got, [4]string{f.Field, f.Got, f.Want, f.Clause})
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", reason, got, want)
		}
	}
}

func TestOnlyAReasonOfTheFirstReleaseIsParsed(t *testing.T) {
	const reason = "a: got 1, want 2 (TS 1)"
	j := begin("a").attempt("a", record.Inconc, reason)
	html, _ := j.report(t, ladderBudget)
	testenv.Contains(t, words(html), "What a Got 1 Wanted 2 (TS 1)")

	(*j)[len(*j)-1].CaseEnd.Findings = []record.Finding{}
	html, _ = j.report(t, ladderBudget)
	testenv.Contains(t, html, `<p class="reason">`+reason+"</p>\n<p class=\"quiet\">The case did not get far enough")
}
