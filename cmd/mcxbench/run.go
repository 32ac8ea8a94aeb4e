package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, runCommand) }

const tokenVariable = settings.PageTokenVariable

func runCommand() *cobra.Command {
	var flags benchFlags
	var plan planFlags
	var queue queueFlags
	var options bench.Options
	var resume, operator string
	var failOnSkip bool
	c := &cobra.Command{
		Use:   "run [CASE | GLOB | FILE.yaml]...",
		Short: "Run cases, all by default; on the virtual bench unless --config names another",
		RunE: func(c *cobra.Command, patterns []string) (err error) {
			if err := flags.check(c); err != nil {
				return err
			}
			order := bench.Order{File: flags.file, Sets: flags.sets}
			if operator != "" {
				order.Sets = append(order.Sets, "report.operator="+operator)
			}
			if order.Plan, err = plan.load(c, patterns); err != nil {
				return err
			}
			run := bench.RunPlan[*scenarios.Case]
			if c.Flags().Changed("resume") {
				if resume == "" || options.Dir != "" && filepath.Clean(options.Dir) != filepath.Clean(resume) {
					return errors.New("--resume names the folder of the run, and goes on in it; leave out --out")
				}
				run, options.Dir = bench.Resume, resume
			}
			if run, err = queue.runner(c, run); err != nil {
				return err
			}
			options.Dir, options.Token = cmp.Or(options.Dir, newRunFolder()), cmp.Or(options.Token, os.Getenv(tokenVariable))
			options.Console, options.Input = c.OutOrStdout(), c.InOrStdin()
			result, err := run(c.Context(), order, scenarios.Select, options)
			if errors.Is(err, bench.ErrBusy) {
				return exit(exitUndecided, err)
			}
			if result == nil {
				return err
			}
			say(c.OutOrStdout(), "Results: %s", options.Dir)
			if failOnSkip && err == nil {
				err = firstSkip(result)
			}
			return exit(runStatus(result, err), err)
		},
	}
	flags.add(c)
	plan.add(c)
	queue.addForRun(c)
	c.Flags().StringVar(&options.Dir, "out", "", "the run's own folder `DIR` (default runs/<date and time>)")
	c.Flags().StringVar(&operator, "operator", "", "the `NAME` of whoever runs the cases, for the head of the report")
	c.Flags().StringVar(&resume, "resume", "", "go on with the run in `DIR`")
	c.Flags().BoolVar(&failOnSkip, "fail-on-skip", false, "end with status 3 if a case that applies was skipped")
	c.Flags().BoolVar(&options.Realtime, "realtime", false, "do not skip idle waits on the virtual bench")
	c.Flags().StringVar(&options.Listen, "listen", "", "serve the live page at `HOST:PORT`; :PORT is on loopback")
	c.Flags().StringVar(&options.Token, "token", "", "the live page's `TOKEN` (default $"+tokenVariable+"; beyond loopback, else a random one)")
	return c
}

func newRunFolder() string {
	base := filepath.Join("runs", time.Now().Format("20060102-150405"))
	for dir, n := base, 2; ; dir, n = fmt.Sprintf("%s-%d", base, n), n+1 {
		if _, err := os.Stat(dir); err != nil {
			return dir
		}
	}
}

// runStatus lets a retry make up for an inconc or an error, but never for a fail.
func runStatus(result *bench.Result, err error) int {
	some := func(v record.Verdict) bool {
		return slices.ContainsFunc(result.Cases, func(c bench.CaseResult) bool { return c.Verdict == string(v) && (v == record.Fail || !c.Retried) })
	}
	switch {
	case some(record.Fail) || result.LimitsMissed > 0:
		return exitFailed
	case err != nil || some(record.Inconc) || some(record.Error) || !some(record.Pass) || result.LimitsNotMeasured > 0:
		return exitUndecided
	}
	return exitPassed
}

// firstSkip is nil unless a case was skipped that applies to the client.
func firstSkip(result *bench.Result) error {
	for _, c := range result.Cases {
		if c.Verdict == string(record.Skipped) && !strings.HasPrefix(c.Reason, string(record.NotApplicable)) {
			return fmt.Errorf("--fail-on-skip: %s was skipped: %s", c.ID, c.Reason)
		}
	}
	return nil
}
