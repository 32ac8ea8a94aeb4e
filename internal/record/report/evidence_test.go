package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// judged adds an attempt with a step for each check. Its broken rows and the others are its findings.
func (j *journal) judged(id string, checks []record.Check, others ...record.Finding) *journal {
	end := &record.CaseEnd{Verdict: record.Pass, Findings: []record.Finding{}}
	*j = append(*j, record.Event{CaseStart: &record.CaseStart{ID: id, Attempt: 1}})
	for i, check := range checks {
		step, before := &record.StepEnd{Step: fmt.Sprint(i + 1), Verdict: record.Pass}, len(end.Findings)
		for _, r := range check.Rows {
			if f := r.Finding(); !r.Held {
				f.Step = step.Step
				end.Findings = append(end.Findings, f)
			}
		}
		for _, f := range others {
			if f.Step == step.Step {
				end.Findings = append(end.Findings, f)
			}
		}
		if len(end.Findings) > before {
			step.Verdict, step.Reason, end.Verdict, end.Reason = record.Fail, "in words", record.Fail, "in words"
		}
		*j = append(*j, record.Event{StepStart: &record.StepStart{Step: step.Step}})
		*j = append(*j, record.Event{Check: &check}, record.Event{StepEnd: step})
	}
	*j = append(*j, record.Event{CaseEnd: end})
	return j
}

func invite(rows ...record.Row) record.Check {
	return record.Check{Message: "the INVITE", Table: "T1", Rows: rows}
}

var (
	held   = record.Row{Field: "Max-Forwards", Got: "70", Want: "any", Clause: "T1", Held: true}
	broken = record.Row{Field: "Via", Got: "x", Want: "y", Clause: "T2"}
	waived = record.Row{Field: "Accept", Got: "none", Want: "SDP", Clause: "T3", Held: true, Waived: "SDP is the default"}
)

// problemsOf is the part of the report on what went wrong.
func problemsOf(html string) string {
	_, rest, _ := strings.Cut(html, `id="problems"`)
	problems, _, _ := strings.Cut(rest, `id="cases"`)
	return words(problems)
}

func TestEveryFindingIsShownWithItsStep(t *testing.T) {
	html, _ := begin("a").judged("a", []record.Check{invite(broken, held), invite(held), invite(held), invite(held)},
		record.Finding{Step: "1", Field: "ACK", Got: record.GotNothing, Want: "within 10s"},
		record.Finding{Step: "3", Field: record.FieldMessage, Got: "BYE", Want: "ACK"},
		record.Finding{Step: "4", Field: record.FieldStep, Got: "a: got 1, want 2", Want: "the step's text"},
	).report(t, ladderBudget)
	testenv.Contains(t, problemsOf(html),
		"Step 1 : What Via in the INVITE Got x Wanted y (T2) What ACK Got nothing Wanted within 10s "+
			"fail Step 3 : in the ladder "+
			"What unexpected message Got BYE Wanted ACK fail Step 4 : in the ladder a: got 1, want 2 The first step")
	testenv.Contains(t, html, `href="#run-1-step-3"`, `id="run-1-step-3"`, "<p>Also step 1: ACK: got nothing")
}

func TestAFindingNamesItsMessageAndTheLastMessagesEndThere(t *testing.T) {
	first, second, f := invite(broken), record.Check{Message: "the ACK", Rows: []record.Row{broken}}, broken.Finding()
	j := begin("a").attempt("a", record.Fail, "in words",
		sip("INVITE sip:a SIP/2.0"), record.Event{Check: &first}, sip("PRACK sip:a SIP/2.0"), record.Event{Check: &second})
	f.Step = "1"
	(*j)[len(*j)-1].CaseEnd.Findings = []record.Finding{f, f}
	html, _ := j.report(t, ladderBudget)
	text := problemsOf(html)
	testenv.Contains(t, text, "Via in the INVITE Got x Wanted y (T2) What Via in the ACK", "INVITE sip:a")
	if strings.Contains(text, "PRACK") {
		t.Errorf("a message after the finding is among the last:\n%s", text)
	}
}

func TestAttemptsAreGroupedByAllTheirFindings(t *testing.T) {
	row := func(got, want string) record.Check { return invite(record.Row{Field: "To", Got: got, Want: want}) }
	for name, c := range map[string]struct {
		second []record.Check
		alike  bool
	}{
		"another wrong value": {[]record.Check{row("def", "tag=a1"), invite(held)}, true},
		"another identifier":  {[]record.Check{row("abc", "tag=f7"), invite(held)}, true},
		"another demand":      {[]record.Check{row("abc", "no tag"), invite(held)}, false},
		"a missing field":     {[]record.Check{row(record.GotNone, "tag=a1"), invite(held)}, false},
		"a further step":      {[]record.Check{row("abc", "tag=a1"), invite(broken)}, false},
		"another step":        {[]record.Check{invite(held), row("abc", "tag=a1")}, false},
	} {
		j := begin("a").judged("a", []record.Check{row("abc", "tag=a1"), invite(held)}).judged("a", c.second)
		if html, _ := j.report(t, ladderBudget); strings.Contains(html, "in 2 of 2 attempts") != c.alike {
			t.Errorf("%s: %s", name, problemsOf(html))
		}
	}
}

func TestATableShowsBrokenRowsFirstAndIsOpenOnlyWithOne(t *testing.T) {
	check := invite(held, waived, broken, held)
	check.Unchecked = []record.Unchecked{{Field: "Route", Clause: "T4", Reason: "there is no P-CSCF"}}
	html, _ := begin("a").judged("a", []record.Check{invite(held), check}).report(t, ladderBudget)
	testenv.Contains(t, words(html), "1 held, 0 broken, 0 waived, 0 not checked",
		"Table of the INVITE (T1) : 2 held, 1 broken , 1 waived , 1 not checked Field Got Wanted Clause Broken Via x y T2 "+
			"Waived Accept none SDP T3 It passes, since SDP is the default The other rows Field Got Wanted Clause "+
			"Held Max-Forwards 70 any T1 Max-Forwards 70 any T1 Not checked Route there is no P-CSCF T4")
	if strings.Count(html, `<details class="check">`) != 1 || strings.Count(html, `<details class="check fail" open>`) != 1 {
		t.Error("want one table folded and one open")
	}
}

func TestAWaiverIsListedOnceAndARepeatIsBrief(t *testing.T) {
	checks := []record.Check{invite(held, waived), invite(waived)}
	html, dir := begin("a", "b").judged("a", checks).judged("b", checks).judged("a", checks).report(t, ladderBudget)
	testenv.Contains(t, words(html), "Waivers (1)", "specification. Accept (T3) : SDP is the default (a, b) Timings")

	repeat, err := os.ReadFile(filepath.Join(dir, linkedFolder, "3.html"))
	testenv.Check(t, err)
	testenv.Contains(t, words(string(repeat)), "1 held, 0 broken, 1 waived", "SDP is the default", "journal.jsonl has the other")
	if strings.Contains(string(repeat), held.Field) {
		t.Error("a passing repeat has the rows that held")
	}
}

func TestEvidenceStaysText(t *testing.T) {
	const x = `"'><planted>` + "\u202e"
	row := record.Row{Field: x, Got: x, Want: x, Clause: x}
	waived := record.Row{Field: x, Got: x, Want: x, Clause: x, Held: true, Waived: x}
	check := record.Check{Message: x, Table: x, Rows: []record.Row{row, waived}}
	check.Unchecked = []record.Unchecked{{Field: x, Clause: x, Reason: x}}
	prose := record.Finding{Step: "1", Field: record.FieldStep, Got: x}
	html, _ := begin("a").judged("a", []record.Check{check}, prose).report(t, ladderBudget)
	testenv.Contains(t, html, `<td>"'>&lt;planted>\u202e<td>`)
	if strings.Contains(html, "<planted") || strings.Contains(html, "\u202e") {
		t.Errorf("markup or a control character got through:\n%s", html)
	}
}

func TestProblemsKeepNoTablesAndLateOnesFewFindings(t *testing.T) {
	p, j := &page{}, begin("a")
	for i := range maxExplained + 1 {
		own := record.Row{Field: fmt.Sprint("field ", i)}
		j.judged("a", []record.Check{invite(own, broken, broken, broken, held), invite(broken)})
	}
	attempts := &assembler{done: func(a *attempt) error { p.add(a); return nil }}
	for _, e := range *j {
		p.take(e)
		testenv.Check(t, attempts.take(e))
	}
	first, last := p.problems[0], p.problems[maxExplained]
	if len(first.Steps) != 2 || len(first.First().Findings) != 4 || first.First().Tables != nil {
		t.Errorf("the first problem begins with %+v", first.First())
	}
	if len(last.Steps) != 1 || len(last.First().Findings) != briefFindings || last.MoreFindings != 2 {
		t.Errorf("the last problem has %+v, and %d more", last.First().Findings, last.MoreFindings)
	}
}

func BenchmarkWriteOf100AttemptsWith1500Rows(b *testing.B) {
	j, checks := begin("a"), slices.Repeat([]record.Check{invite(slices.Repeat([]record.Row{held}, 125)...)}, 12)
	for range 100 {
		j.judged("a", checks)
	}
	dir := j.save(b)
	for b.Loop() {
		testenv.Check(b, Write(dir))
	}
}
