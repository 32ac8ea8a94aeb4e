package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, doctorCommand) }

func doctorCommand() *cobra.Command {
	var flags benchFlags
	var planFile, dir string
	var rf bool
	c := &cobra.Command{
		Use:   "doctor [CASE | GLOB | FILE.yaml]...",
		Short: "Try each part of a bench, and say which cases it can run and about how long they take",
		RunE: func(c *cobra.Command, patterns []string) error {
			config, err := flags.load(c, bench.LoadConfig)
			if err != nil {
				return err
			}
			if rf {
				return walkRF(c, config, patterns, dir)
			}
			var plan bench.Plan
			if c.Flags().Changed("plan") {
				if plan, err = bench.LoadPlan(planFile); err != nil {
					return err
				}
			}
			if len(patterns) > 0 {
				plan.Cases = patterns
			}
			cases, err := scenarios.Select(plan.Cases...)
			if err != nil {
				return err
			}
			return examine(c.Context(), c.OutOrStdout(), config, cases, max(plan.Repeat, 1), dir)
		},
	}
	flags.add(c)
	c.Flags().StringVar(&planFile, "plan", "", "take the cases and their repeats from the plan `FILE`")
	c.Flags().StringVar(&dir, "out", "runs", "the `DIR` that the run will write to; with --rf, the walk's own folder")
	c.Flags().BoolVar(&rf, "rf", false, "switch RF on, and walk the whole chain from the first cell to a GNSS move")
	c.MarkFlagsMutuallyExclusive("rf", "plan")
	return c
}

// showFindings prints each finding, with its part in a column of that width, and counts it.
func showFindings(out io.Writer, width int, count map[bench.Health]int) func(bench.Finding) {
	return func(f bench.Finding) {
		count[f.Health]++
		word := string(f.Health)
		if f.Health != bench.Healthy {
			word = strings.ToUpper(word)
		}
		say(out, "%-8s %-*s %s", word, width, f.Part, f.Text)
	}
}

func walkRF(c *cobra.Command, config *bench.Config, patterns []string, dir string) error {
	if len(patterns) > 0 {
		return errors.New("--rf walks the bench, and takes no cases")
	}
	if !c.Flags().Changed("out") {
		dir = newRunFolder() + "-rf"
	}
	out, count := c.OutOrStdout(), map[bench.Health]int{}
	options := bench.Options{Dir: dir, Console: out, Input: c.InOrStdin()}
	if err := bench.DoctorRF(c.Context(), config, options, showFindings(out, 14, count)); err != nil {
		return exit(exitUndecided, err)
	}
	say(out, "Problems: %d. Warnings: %d.", count[bench.Problem], count[bench.Warning])
	say(out, "Send %s with a bug report. It holds no key, password or token of the bench file.", dir)
	if count[bench.Problem] > 0 {
		return exit(exitUndecided, nil)
	}
	return nil
}

func examine(ctx context.Context, out io.Writer, config *bench.Config, cases []*scenarios.Case, rounds int, dir string) error {
	count := map[bench.Health]int{}
	show := showFindings(out, 10, count)
	prospects, err := bench.Doctor(ctx, config, cases, show)
	if err != nil {
		return exit(exitUndecided, err)
	}
	show(checkFolder(dir, len(cases)*rounds))
	say(out, "")
	runnable, total := 0, time.Duration(0)
	for i, c := range cases {
		if denial := prospects[i].NotApplicable; denial != "" {
			say(out, "skipped  %-32s not applicable: %s", c.ID(), denial)
			continue
		}
		if lacks := prospects[i].Lacks; len(lacks) > 0 {
			say(out, "skipped  %-32s lacks %s", c.ID(), joinLacks(lacks))
			continue
		}
		if checks := prospects[i].Unanswered; len(checks) > 0 {
			say(out, "inconc   %-32s nobody can check %s (ue.mmi.driver)", c.ID(), strings.Join(checks, ", "))
			continue
		}
		took, err := c.Estimate(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		took += prospects[i].Extra
		runnable, total = runnable+1, total+took
		if err != nil {
			say(out, "can run  %-32s %s or more; %v", c.ID(), about(took), err)
		} else {
			say(out, "can run  %-32s %s", c.ID(), about(took))
		}
	}
	say(out, "")
	summary := fmt.Sprintf("%d of %d cases can run, in about %s", runnable, len(cases), about(total))
	if rounds > 1 {
		summary += fmt.Sprintf(" a round and %.1f h for %d rounds", total.Hours()*float64(rounds), rounds)
	}
	if runnable == 0 {
		say(out, "0 of %d cases can run.", len(cases))
	} else {
		say(out, "%s. That is their time on the virtual bench; attaching, instruments and people add to it.", summary)
	}
	say(out, "Problems: %d. Warnings: %d.", count[bench.Problem], count[bench.Warning])
	if count[bench.Problem] > 0 || runnable == 0 {
		return exit(exitUndecided, nil)
	}
	return nil
}

// joinLacks says the common beginning of "an MMI for this" and "an MMI for that" once.
func joinLacks(lacks []string) string {
	var heads, texts []string
	for _, lack := range lacks {
		head, tail, _ := strings.Cut(lack, ` for "`)
		if i := slices.Index(heads, head); i >= 0 {
			texts[i] += `, "` + tail
		} else {
			heads, texts = append(heads, head), append(texts, lack)
		}
	}
	return strings.Join(texts, "; ")
}

func about(d time.Duration) string {
	switch {
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f min", d.Minutes())
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}
