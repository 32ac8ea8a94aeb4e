// Package scenarios holds the conformance cases and the procedures that their steps name.
// A case is a YAML file; docs/writing-a-case.md describes the format.
package scenarios

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"text/tabwriter"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/calls"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
)

// Case is a loaded and checked case. It can be passed to bench.Run.
type Case struct {
	file     caseFile
	text     []byte // of the file, as it was read
	builtIn  bool
	estimate atomic.Int64 // a time.Duration; zero until it is known
}

// ID is the case's name, such as mcvideo/6.9.1.
func (c *Case) ID() string { return c.file.ID }

// Title is the case's heading in its specification.
func (c *Case) Title() string { return c.file.Title }

// source takes the origin from the ID. A user's file is never 3GPP's text, whatever it is called.
func (c *Case) source() record.Source {
	source := record.Source{Spec: c.file.Spec, Edition: c.file.Edition, Origin: record.Own}
	switch {
	case strings.HasPrefix(c.ID(), derivedPrefix):
		source.Origin = record.Derived
	case c.builtIn && !strings.HasPrefix(c.ID(), extraPrefix):
		source.Origin = record.From3GPP
	}
	return source
}

func (c *Case) purposes() []int { return slices.Sorted(maps.Keys(c.file.Purposes)) }

// rows is the preamble and then the steps.
func (c *Case) rows() []step {
	return slices.Concat([]step{{Label: engine.Preamble, procedure: &c.file.Preamble}}, c.file.Steps)
}

func (c *Case) needs() []engine.Need {
	var needs []engine.Need
	for _, row := range c.rows() {
		for _, need := range row.needs() {
			needs = append(needs, inService(need, c.file.Service))
		}
	}
	return needs
}

func (c *Case) files() map[string]string {
	files := map[string]string{}
	for _, s := range c.file.Steps {
		if p, has := s.procedure.(procedure.WithFiles); has {
			maps.Copy(files, p.Files())
		}
	}
	return files
}

// HasRawCommands reports whether the case sends the handset or an instrument commands of its own.
// Whoever may run such a case can do anything to those devices.
func (c *Case) HasRawCommands() bool {
	return slices.ContainsFunc(c.file.Steps, func(s step) bool {
		_, isRaw := s.procedure.(procedure.Raw)
		return isRaw
	})
}

// postconditions are what the case leaves in a client that passes it.
func (c *Case) postconditions(sendsAlerts bool) procedure.Postconditions {
	left := procedure.Postconditions{SendsAlerts: sendsAlerts}
	for _, row := range c.rows() {
		row.procedure.Leaves(&left)
	}
	left.EndCase(c.file.atEnd)
	return left
}

// Script implements bench.Case. It is for that package alone.
func (c *Case) Script() *engine.Case { return c.script(nil) }

// script takes the Observe of a procedure.Session.
func (c *Case) script(observe func(procedure.Judged)) *engine.Case {
	script := &engine.Case{
		ID: c.ID(), Title: c.Title(), Source: c.source(), PurposeTexts: c.file.Purposes,
		Purposes: c.purposes(), OnlyIf: c.onlyIf(), Needs: c.needs(), Files: c.files(),
	}
	script.Steps = func(a *engine.Attempt) (steps []engine.Step) {
		s := procedure.NewSession(a, c.file.Service)
		s.Observe = observe
		a.Keep = func() *engine.Kept {
			return c.file.Preamble.Keep(s, c.ID(), c.postconditions(a.Settings.PICS.EmergencyAlert))
		}
		for _, quirk := range a.Settings.UE.Quirks.Deviations() {
			a.Deviate(quirk)
		}
		for _, warning := range c.Warnings() {
			a.Record.Warnf("%s", warning)
		}
		rows := c.rows()
		for i, row := range rows {
			var then func(*procedure.Session) error
			if i == len(rows)-1 {
				then = calls.EndCase
			}
			steps = append(steps, engine.Step{
				Label: row.Label, Text: row.describe(), Clause: row.Clause, Purposes: row.Purposes,
				Run: func(ctx context.Context) error {
					if err := c.getReady(ctx, s, i); err != nil {
						return err
					}
					return row.run(ctx, s, then)
				},
			})
		}
		return steps
	}
	return script
}

// getReady comes before the row with that index. The preamble gets ready by itself, once the handset is on.
func (c *Case) getReady(ctx context.Context, s *procedure.Session, row int) error {
	s.Ahead = nil
	for _, step := range c.file.Steps[max(row-1, 0):] {
		s.Ahead = append(s.Ahead, step.procedure)
	}
	if row == 0 {
		return nil
	}
	return s.Before(func() error { return startup.GetReady(ctx, s) })
}

// ShowFile writes the case's file as it is, with its comments.
func (c *Case) ShowFile(w io.Writer) error {
	_, err := w.Write(c.text)
	return err
}

// Show writes the case's purposes and steps for people to read.
func (c *Case) Show(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = console.Printable(cell)
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) // Flush reports
	}
	row(c.ID() + "  " + c.Title())
	row(c.source().Citation())
	row("Applies if " + c.onlyIf().String())
	row()
	row("Purpose", "")
	for _, n := range c.purposes() {
		row(fmt.Sprint(n), c.file.Purposes[n])
	}
	row()
	row("Step", "Checks", "")
	for _, s := range c.rows() {
		text := s.describe()
		if s.Clause != "" {
			text += " [" + s.Clause + "]"
		}
		row(s.Label, procedure.Numbers(s.Purposes), text)
	}
	if len(c.file.Faults) > 0 {
		row()
		row("Fault", "Fails purpose", "At step")
	}
	for _, f := range c.file.Faults {
		row(string(f.Fault), fmt.Sprint(f.Purpose), f.Step)
	}
	return table.Flush()
}
