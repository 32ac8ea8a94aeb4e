package scenarios

import (
	"context"
	"fmt"
	"io"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
)

// ShowRows writes the message tables as the case's steps apply them, to be read beside the specification.
// It finds them by running the case on the virtual bench. The preamble's are those of the authorisation cases.
func (c *Case) ShowRows(ctx context.Context, w io.Writer) error {
	var judged []procedure.Judged
	script := c.forTheVirtualBench().script(func(j procedure.Judged) {
		if j.Step.Label != engine.Preamble {
			judged = append(judged, j)
		}
	})
	ends, err := runner.Rehearse(ctx, runner.Rehearsal{Sets: []string{"timeouts.case=24h"}, KeepGoing: true}, script)
	if err != nil {
		return err
	}
	lines := []string{c.ID() + "  " + script.Start().Heading()}
	for _, j := range judged {
		lines = append(lines, "", fmt.Sprintf("Step %s: %s", j.Step.Label, j.Message.Name))
		lines = append(lines, tableLines(j.Results)...)
	}
	if end := ends[0]; end.Verdict != record.Pass {
		lines = append(lines, "", fmt.Sprintf("Later messages may be missing. On the virtual bench the case ends as %s: %s", end.Verdict, end.Reason))
	}
	for _, line := range lines {
		if _, err := fmt.Fprintln(w, console.Printable(line)); err != nil {
			return err
		}
	}
	return nil
}

// tableLines puts a heading over each run of rows from one table.
func tableLines(results []template.Result) (lines []string) {
	const row = "    %-44s %s"
	table := ""
	for _, r := range results {
		if r.ID.Table != table {
			table = r.ID.Table
			lines = append(lines, "  "+table)
		}
		text := r.Wording
		if r.Unchecked != "" {
			text = "not checked: " + r.Unchecked
		}
		if r.Clause != table {
			text += " (" + r.Clause + ")"
		}
		condition := strings.TrimPrefix(r.ID.Row, r.Field)
		lines = append(lines, fmt.Sprintf(row, r.Field, text+condition))
		if r.Waiver != "" {
			lines = append(lines, fmt.Sprintf(row, "", "waived: "+r.Waiver))
		}
	}
	return lines
}
