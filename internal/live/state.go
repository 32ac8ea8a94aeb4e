package live

import (
	"encoding/json"
	"time"

	"mcxbench/internal/record"
)

const (
	maxVerdicts = 20
	maxWarnings = 5
)

// state is all that the page shows.
type state struct {
	Bench    string                 `json:"bench"`
	Virtual  []string               `json:"virtual"`
	Planned  int                    `json:"planned"`
	Done     int                    `json:"done"`
	Counts   map[record.Verdict]int `json:"counts"`
	Case     *record.CaseStart      `json:"case"`
	Heading  string                 `json:"heading"` // of the case
	Step     *record.StepStart      `json:"step"`
	Wait     *wait                  `json:"wait"`
	Question *question              `json:"question"`
	Verdicts []verdict              `json:"verdicts"` // the newest first
	Warnings []string               `json:"warnings"`
	Stopping bool                   `json:"stopping"`
	End      *record.RunEnd         `json:"end"`
}

type wait struct {
	For  string   `json:"for"`
	Left deadline `json:"left"`
}

// deadline is sent as the seconds that are left, since a phone's clock may differ from the bench's.
type deadline time.Time

func (d deadline) MarshalJSON() ([]byte, error) {
	return json.Marshal(max(0, time.Until(time.Time(d)).Seconds()))
}

type verdict struct {
	ID      string         `json:"id"`
	Verdict record.Verdict `json:"verdict"`
	Reason  string         `json:"reason"`
	Caution string         `json:"caution,omitempty"`
}

// Take implements record.Sink.
func (p *Page) Take(e record.Event) {
	switch {
	case e.RunStart != nil:
		p.update(func(s *state) {
			s.Bench, s.Virtual, s.Planned, s.End = e.RunStart.Bench, e.RunStart.VirtualDevices, len(e.RunStart.Cases)*e.RunStart.Rounds(), nil
		})
	case e.Resume != nil:
		p.update(func(s *state) { s.End, s.Case, s.Step, s.Wait = nil, nil, nil, nil })
	case e.CaseStart != nil:
		p.update(func(s *state) { s.Case, s.Heading, s.Step, s.Wait = e.CaseStart, e.CaseStart.Heading(), nil, nil })
	case e.StepStart != nil:
		p.update(func(s *state) { s.Step, s.Wait = e.StepStart, nil })
	case e.Wait != nil && e.Wall.IsZero():
		p.update(func(s *state) { s.Wait = &wait{e.Wait.For, deadline(e.Wait.Until)} })
	case e.Note != nil && e.Note.Warning:
		p.update(func(s *state) { s.Warnings = newest(s.Warnings, e.Note.Text, maxWarnings) })
	case e.CaseEnd != nil:
		p.update(func(s *state) { s.endCase(e.CaseEnd) })
	case e.RunEnd != nil:
		p.update(func(s *state) { s.End = e.RunEnd })
	}
}

func (s *state) endCase(end *record.CaseEnd) {
	c := s.Case
	if s.Case, s.Step, s.Wait = nil, nil, nil; c == nil || end.Unfinished {
		return
	}
	if s.Counts == nil {
		s.Counts = map[record.Verdict]int{}
	}
	if c.Retry == 0 {
		s.Done++
	}
	s.Counts[end.CountsAs()]++
	s.Verdicts = newest(s.Verdicts, verdict{c.ID, end.Verdict, end.Reason, c.Origin.Caution()}, maxVerdicts)
}

func newest[T any](list []T, item T, limit int) []T {
	return append([]T{item}, list[:min(len(list), limit-1)]...)
}
