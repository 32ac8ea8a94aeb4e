// Package result derives result.json and junit.xml from the events of a run.
package result

import (
	"slices"
	"time"

	"mcxbench/internal/record"
)

// maxWarnings keeps a bench that warns all night from filling the memory. The journal has them all.
const maxWarnings = 1000

// Format is the version of result.json. Fields may be added without changing it.
const Format = 1

// Result is the content of result.json.
type Result struct {
	Format      int                  `json:"format"`
	Bench       Bench                `json:"bench"`
	Program     *record.Program      `json:"program,omitempty"`
	Started     time.Time            `json:"started"`
	Finished    bool                 `json:"finished"`
	Interrupted bool                 `json:"interrupted"`
	Stopped     string               `json:"stopped,omitempty"`
	Resumes     int                  `json:"resumes,omitempty"`
	Warnings    []string             `json:"warnings,omitempty"`
	Time        record.TimeSplit     `json:"time,omitzero"`
	Summary     []Tally              `json:"summary"`
	Limits      []record.LimitResult `json:"limits,omitempty"`
	NotRun      []string             `json:"not_run,omitempty"` // the cases with no finished attempt
	Cases       []Case               `json:"cases"`             // last, since it is written in pieces

	current Case
	timings []record.Timing
}

// Bench is what the cases ran on.
type Bench struct {
	Name           string                   `json:"name"`
	Virtual        bool                     `json:"virtual"`
	VirtualDevices []string                 `json:"virtual_devices,omitempty"`
	Faults         []string                 `json:"faults,omitempty"`
	Devices        map[string]record.Device `json:"devices,omitempty"`
}

// Tally sums up the finished attempts at one case.
type Tally struct {
	ID       string                 `json:"id"`
	Verdicts map[record.Verdict]int `json:"verdicts"`
	// Flaky is true if the case both failed and passed.
	Flaky bool `json:"flaky,omitempty"`
	// RoundsLeft is how many of the planned rounds have not run.
	RoundsLeft int `json:"rounds_left,omitempty"`
}

// Case is one attempt at a case.
type Case struct {
	record.CaseStart
	record.CaseEnd
	// Flaky marks a pass of a case that had failed earlier in the run.
	Flaky bool   `json:"flaky,omitempty"`
	Steps []Step `json:"steps"`
}

// Step is a step that was run.
type Step struct {
	record.StepEnd
	Timings []record.Timing `json:"timings,omitempty"`
}

// Take implements record.Sink.
func (r *Result) Take(e record.Event) {
	switch {
	case e.RunStart != nil:
		s := e.RunStart
		*r = Result{Format: Format, Started: e.Time, Cases: []Case{}, Bench: Bench{s.Bench, s.Virtual, s.VirtualDevices, s.Faults, map[string]record.Device{}}}
		r.Program = s.Program
		for _, id := range s.Cases {
			r.tally(id).RoundsLeft += s.Rounds()
		}
		r.NotRun = slices.Clone(s.Cases)
	case e.Resume != nil:
		r.Finished, r.Interrupted, r.Stopped, r.Resumes = false, false, "", r.Resumes+1
		r.Limits = nil
		r.Cases = slices.DeleteFunc(r.Cases, func(c Case) bool { return c.Unfinished })
	case e.Device != nil:
		r.Bench.Devices[e.Device.Role] = *e.Device
	case e.Note != nil && e.Note.Warning && len(r.Warnings) < maxWarnings:
		r.Warnings = append(r.Warnings, e.Note.Text)
	case e.CaseStart != nil:
		r.current, r.timings = Case{CaseStart: *e.CaseStart, Steps: []Step{}}, nil
	case e.Timing != nil:
		r.timings = append(r.timings, *e.Timing)
	case e.StepEnd != nil:
		r.current.Steps, r.timings = append(r.current.Steps, Step{*e.StepEnd, r.timings}), nil
	case e.CaseEnd != nil:
		r.current.CaseEnd = *e.CaseEnd
		r.current.Remarks, r.current.Findings = list(e.CaseEnd.Remarks), list(e.CaseEnd.Findings)
		if !r.current.Unfinished {
			r.sumUp(&r.current)
		}
		r.Cases = append(r.Cases, r.current)
	case e.RunEnd != nil:
		r.Finished, r.Interrupted, r.Stopped = true, e.RunEnd.Interrupted, e.RunEnd.Stopped
		r.Limits = e.RunEnd.Limits
	}
}

// list is never null in JSON, since scripts count on a list.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func (r *Result) tally(id string) *Tally {
	i := slices.IndexFunc(r.Summary, func(t Tally) bool { return t.ID == id })
	if i < 0 {
		i, r.Summary = len(r.Summary), append(r.Summary, Tally{ID: id, Verdicts: map[record.Verdict]int{}})
	}
	return &r.Summary[i]
}

func (r *Result) sumUp(c *Case) {
	r.Time.Add(c.Time)
	t := r.tally(c.ID)
	t.Verdicts[c.CountsAs()]++
	t.Flaky = t.Verdicts[record.Fail] > 0 && t.Verdicts[record.Pass] > 0
	c.Flaky = t.Flaky && c.Verdict == record.Pass
	if c.Retry == 0 && t.RoundsLeft > 0 {
		t.RoundsLeft--
	}
	r.NotRun = slices.DeleteFunc(r.NotRun, func(id string) bool { return id == c.ID })
}
