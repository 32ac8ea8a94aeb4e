package procedure

import (
	"cmp"
	"fmt"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/template"
)

// Message is a message of the client, ready to be held to its table.
type Message struct {
	// Name is for people, with its article, as in "the INVITE".
	Name    string
	Table   *template.Table
	Subject *template.Subject
	Facts   template.Facts
	// Refusal is why the SS has refused it, or nil.
	Refusal error
	// Slips, which may be nil, reports whether the rows that are broken are only a remark.
	Slips func(broken []template.Result) bool
}

// Judged is what became of a Message.
type Judged struct {
	Step    engine.Step
	Message Message
	Results []template.Result
}

// AnySlips is the Slips of a message that has done its work, in an ordinary preamble.
func AnySlips([]template.Result) bool { return true }

// Judge holds a message to its table, and records every row. It returns the findings, unless the case goes on
// after them. It never goes on after a message that the SS has refused.
func (s *Session) Judge(m Message) error {
	results, err := template.Match(m.Table, m.Subject, m.Facts, s.step.overrides...)
	if err = cmp.Or(err, s.step.tooSlow); err != nil {
		return err
	}
	check := record.Check{Message: m.Name, Table: m.Table.Clause, Rows: s.step.timing}
	s.step.timing, s.step.unjudged = nil, ""
	late := findingsOf(check.Rows)
	s.note(&check, m, results)
	s.Record.Add(record.Event{Check: &check})
	if s.Observe != nil {
		s.Observe(Judged{s.Current(), m, results})
	}

	var broken []template.Result
	for _, r := range results {
		if r.Broken() {
			broken = append(broken, r)
		}
	}
	findings, texts := late, wordsOf(late)
	for _, r := range broken {
		findings, texts = append(findings, rowOf(r).Finding()), append(texts, mismatch(r))
	}
	outcome := engine.Mismatch
	if len(broken) > 0 {
		outcome = engine.WrongContent
	}
	if m.Refusal != nil {
		refusal := record.Finding{Field: "answer of the SS", Got: fmt.Sprintf("%.400s", m.Refusal), Want: "a message that it can take"}
		texts = append(texts, "the SS refused it: "+refusal.Got)
		return outcome(append(findings, refusal), "%s, in %s", strings.Join(texts, "; "), m.Name)
	}
	switch {
	case len(findings) == 0:
		return nil
	case len(late) == 0 && m.Slips != nil && m.Slips(broken):
		s.Remark("in %s: %s", m.Name, strings.Join(texts, "; "))
		return nil
	}
	return s.GoOn(outcome(findings, "%s, in %s", strings.Join(texts, "; "), m.Name))
}

// JudgeRows is Judge for rows that a procedure has worked out itself, about what is no message.
func (s *Session) JudgeRows(check record.Check) error {
	s.Record.Add(record.Event{Check: &check})
	findings := findingsOf(check.Rows)
	if len(findings) == 0 {
		return nil
	}
	return s.GoOn(engine.Mismatch(findings, "%s, in %s", strings.Join(wordsOf(findings), "; "), check.Message))
}

// note puts the results into a check, and remarks on the rows that held only by a waiver.
func (s *Session) note(check *record.Check, m Message, results []template.Result) {
	for _, r := range results {
		if r.Override != nil {
			s.step.applied = append(s.step.applied, r.Override)
		}
		if r.Unchecked != "" {
			check.Unchecked = append(check.Unchecked, record.Unchecked{Field: r.Field, Clause: r.Clause, Reason: r.Unchecked})
			continue
		}
		check.Rows = append(check.Rows, rowOf(r))
		if r.Waived {
			s.Remark("in %s: %s; it passes, since %s", m.Name, mismatch(r), r.Waiver)
		}
	}
}

func rowOf(r template.Result) record.Row {
	row := record.Row{Field: r.Field, Got: r.Got, Want: r.Want, Clause: r.Clause, Held: r.Held}
	switch {
	case r.Absent:
		row.Got = "none"
	case r.Got == "":
		row.Got = `""`
	}
	if r.Waived {
		row.Waived = r.Waiver
	}
	return row
}

// mismatch puts a row into words. Text from the handset is quoted.
func mismatch(r template.Result) string {
	got := fmt.Sprintf("%.160q", r.Got)
	if r.Absent {
		got = "none"
	}
	if r.Explanation != "" {
		got += ", " + r.Explanation
	}
	return fmt.Sprintf("%s: got %s, want %s (%s)", r.Field, got, r.Want, r.Clause)
}

func findingsOf(rows []record.Row) (findings []record.Finding) {
	for _, row := range rows {
		if !row.Held {
			findings = append(findings, row.Finding())
		}
	}
	return findings
}

func wordsOf(findings []record.Finding) (texts []string) {
	for _, f := range findings {
		texts = append(texts, f.String())
	}
	return texts
}
