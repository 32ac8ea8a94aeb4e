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
	"mcxbench/internal/record/console"
)

// Case is a loaded and checked case. It can be passed to bench.Run.
type Case struct {
	file     caseFile
	estimate atomic.Int64 // a time.Duration; zero until it is known
}

// ID is the case's name, such as mcvideo/6.9.1.
func (c *Case) ID() string { return c.file.ID }

// Title is the case's heading in its specification.
func (c *Case) Title() string { return c.file.Title }

func (c *Case) purposes() []int { return slices.Sorted(maps.Keys(c.file.Purposes)) }

// rows is the preamble and then the steps.
func (c *Case) rows() []step {
	return slices.Concat([]step{{Label: engine.Preamble, procedure: &c.file.Preamble}}, c.file.Steps)
}

func (c *Case) needs() []engine.Need {
	var needs []engine.Need
	for _, row := range c.rows() {
		if p, ok := row.procedure.(needer); ok {
			needs = append(needs, p.needs()...)
		}
	}
	return needs
}

func (c *Case) files() map[string]string {
	files := map[string]string{}
	for _, s := range c.file.Steps {
		if p, moves := s.procedure.(*move); moves && p.Route != nil {
			files[p.Route.name] = p.Route.path
		}
	}
	return files
}

// Script implements bench.Case. It is for that package alone.
func (c *Case) Script() *engine.Case {
	return &engine.Case{ID: c.ID(), Title: c.Title(), Purposes: c.purposes(), Needs: c.needs(), Files: c.files(), Steps: func(a *engine.Attempt) []engine.Step {
		s := newSession(a, c.file.Service)
		a.Keep = func() *engine.Kept { return s.keep(&c.file) }
		for _, quirk := range a.Settings.UE.Quirks.Deviations() {
			a.Deviate(quirk)
		}
		var steps []engine.Step
		for _, row := range c.rows() {
			steps = append(steps, engine.Step{Label: row.Label, Text: row.procedure.describe(), Purposes: row.Purposes, Run: func(ctx context.Context) error {
				return s.run(ctx, row.procedure)
			}})
		}
		return steps
	}}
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
	row(c.file.Spec)
	row()
	row("Purpose", "")
	for _, n := range c.purposes() {
		row(fmt.Sprint(n), c.file.Purposes[n])
	}
	row()
	row("Step", "Checks", "")
	for _, s := range c.rows() {
		row(s.Label, numbers(s.Purposes), s.procedure.describe())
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

func numbers(list []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(list), "[]"), " ", ", ")
}
