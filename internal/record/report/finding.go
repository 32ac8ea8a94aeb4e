package report

import (
	"slices"

	"mcxbench/internal/record"
)

// finding is a record.Finding in its place.
type finding struct {
	record.Finding
	// Message names the message whose row is broken. It is empty for a finding that is in no table.
	Message string
	// rowsBefore is how many rows the step's ladder had when that message was judged.
	rowsBefore int
}

// placeFindings gives each step its findings.
func (a *attempt) placeFindings() {
	if a.ofFirstRelease() {
		a.recoverFirstReleaseFindings()
	}
	for _, f := range a.Findings {
		s := a.stepOf(f)
		s.Findings = append(s.Findings, s.place(f))
	}
}

// stepOf adds the step if the journal has lost it, so that no finding goes unseen.
func (a *attempt) stepOf(f record.Finding) *step {
	i := slices.IndexFunc(a.Steps, func(s *step) bool { return s.Step == f.Step && s.Verdict != record.Pass })
	if i < 0 {
		i = len(a.Steps)
		a.Steps = append(a.Steps, &step{StepEnd: record.StepEnd{Step: f.Step, Verdict: a.Verdict}})
	}
	return a.Steps[i]
}

// place finds the table of a finding. Findings come in the order of the broken rows, and each row has one at most.
func (s *step) place(f record.Finding) finding {
	row := record.Row{Field: f.Field, Got: f.Got, Want: f.Want, Clause: f.Clause}
	for _, t := range s.Tables {
		if i := slices.Index(t.Broken[t.placed:], row); i >= 0 {
			t.placed += i + 1
			return finding{f, t.Message, t.rowsBefore}
		}
	}
	return finding{Finding: f}
}

// OtherFindings are those of a step that neither its reason nor its tables show.
func (a *attempt) OtherFindings(s *step) []finding {
	if len(s.Findings) < 2 || a.ofFirstRelease() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(s.Findings[1:]), func(f finding) bool { return f.Message != "" })
}
