package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mcxbench/internal/record"
	"mcxbench/internal/record/compare"
	"mcxbench/internal/record/tally"
)

func init() { commands = append(commands, compareCommand) }

func compareCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Show what changed between two runs",
		Long: `Show what changed between two runs: new failures, fixes, flaky cases, and timings that
moved by more than their spread.

Exit status: 0 no regression; 1 a regression; 2 bad usage or a bad journal; 3 no regression,
but the new run could not judge a case that the old one did, or no case was judged in both.`,
		Args: folders("the folders of two runs", 2),
		RunE: func(c *cobra.Command, args []string) error {
			before, err := tally.Read(args[0])
			if err != nil {
				return err
			}
			after, err := tally.Read(args[1])
			if err != nil {
				return err
			}
			say(c.OutOrStdout(), "Old: %s, %s", args[0], describeRun(before))
			say(c.OutOrStdout(), "New: %s, %s", args[1], describeRun(after))
			return exit(showComparison(c.OutOrStdout(), compare.Runs(before, after)), nil)
		},
	}
}

func describeRun(r *tally.Run) string {
	words := []string{"bench " + r.Bench}
	if r.Virtual {
		words[0] += " (virtual)"
	}
	for _, d := range r.Devices {
		if d.Role == record.Handset && d.Firmware != "" {
			words = append(words, "firmware "+d.Firmware)
		}
	}
	if len(r.Faults) > 0 {
		words = append(words, "faults "+strings.Join(r.Faults, " "))
	}
	if r.End == nil || r.End.Interrupted || r.End.Stopped != "" {
		words = append(words, "did not finish its plan")
	}
	return strings.Join(words, ", ")
}

// showComparison returns the exit status.
func showComparison(w io.Writer, c *compare.Comparison) int {
	for _, caveat := range c.Caveats {
		say(w, "note: %s", caveat)
	}
	regressions, unjudged := 0, 0
	for _, kind := range compare.Kinds {
		changes := slices.DeleteFunc(slices.Clone(c.Changes), func(one compare.Change) bool { return one.Kind != kind })
		if len(changes) > 0 {
			say(w, "")
			say(w, "%s:", kind)
		}
		for _, change := range changes {
			say(w, "  %-19s %s", change.Case, change.What)
			if change.Reason != "" {
				say(w, "      %s", change.Reason)
			}
		}
		if kind.Regression() {
			regressions += len(changes)
		} else if kind == compare.NotJudged {
			unjudged = len(changes)
		}
	}
	say(w, "")
	say(w, "Compared: cases %d, timings %d.", c.Cases, c.Timings)
	switch {
	case regressions > 0:
		say(w, "Regressions: %d.", regressions)
		return exitFailed
	case c.Cases == 0:
		say(w, "Undecided: no case passed or failed in both runs.")
		return exitUndecided
	case unjudged > 0:
		say(w, "Undecided: no regression, but the new run did not judge every case.")
		return exitUndecided
	}
	say(w, "No regression.")
	return exitPassed
}
