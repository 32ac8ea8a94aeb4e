// Package result derives result.json and junit.xml from the events of a run.
package result

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"mcxbench/internal/record"
)

// Format is the version of result.json. Fields may be added without changing it.
const Format = 1

// Result is the content of result.json.
type Result struct {
	Format      int       `json:"format"`
	Bench       Bench     `json:"bench"`
	Started     time.Time `json:"started"`
	Finished    bool      `json:"finished"`
	Interrupted bool      `json:"interrupted"`
	Warnings    []string  `json:"warnings,omitempty"`
	Cases       []Case    `json:"cases"`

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

// Case is one attempt at a case.
type Case struct {
	record.CaseStart
	record.CaseEnd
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
	case e.Device != nil:
		r.Bench.Devices[e.Device.Role] = *e.Device
	case e.Note != nil && e.Note.Warning:
		r.Warnings = append(r.Warnings, e.Note.Text)
	case e.CaseStart != nil:
		r.current = Case{CaseStart: *e.CaseStart, Steps: []Step{}}
	case e.Timing != nil:
		r.timings = append(r.timings, *e.Timing)
	case e.StepEnd != nil:
		r.current.Steps, r.timings = append(r.current.Steps, Step{*e.StepEnd, r.timings}), nil
	case e.CaseEnd != nil:
		r.current.CaseEnd = *e.CaseEnd
		r.Cases = append(r.Cases, r.current)
	case e.RunEnd != nil:
		r.Finished, r.Interrupted = true, e.RunEnd.Interrupted
	}
}

// Count returns how many cases have the verdict.
func (r *Result) Count(v record.Verdict) int {
	n := 0
	for _, c := range r.Cases {
		if c.Verdict == v {
			n++
		}
	}
	return n
}

// Write replaces result.json and junit.xml in dir, each in one move.
func (r *Result) Write(dir string) error {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(r); err != nil {
		return err
	}
	junit, err := r.junit()
	if err != nil {
		return err
	}
	return cmp.Or(replace(filepath.Join(dir, "result.json"), b.Bytes()), replace(filepath.Join(dir, "junit.xml"), junit))
}

func replace(name string, data []byte) error {
	if err := os.WriteFile(name+".new", data, 0o666); err != nil {
		_ = os.Remove(name + ".new")
		return err
	}
	return os.Rename(name+".new", name)
}
