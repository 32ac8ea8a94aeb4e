package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, runCommand, serveCommand) }

func runCommand() *cobra.Command {
	var flags benchFlags
	var options bench.Options
	c := &cobra.Command{
		Use:   "run [CASE | GLOB | FILE.yaml]...",
		Short: "Run cases, all by default; on the virtual bench unless --config names another",
		RunE: func(c *cobra.Command, patterns []string) error {
			if err := flags.check(c); err != nil {
				return err
			}
			config, err := bench.LoadConfig(flags.file, flags.sets...)
			if err != nil {
				return err
			}
			cases, err := scenarios.Select(patterns...)
			if err != nil {
				return err
			}
			if options.Dir == "" {
				options.Dir = newRunFolder()
			}
			options.Console, options.Input = c.OutOrStdout(), c.InOrStdin()
			result, err := bench.Run(c.Context(), config, cases, options)
			if result == nil {
				return err
			}
			say(c.OutOrStdout(), "Results: %s", options.Dir)
			return exit(runStatus(result, err), err)
		},
	}
	flags.add(c)
	c.Flags().StringVar(&options.Dir, "out", "", "the run's own folder `DIR` (default runs/<date and time>)")
	c.Flags().BoolVar(&options.Realtime, "realtime", false, "do not skip idle waits on the virtual bench")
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

func runStatus(result *bench.Result, err error) int {
	some := func(v record.Verdict) bool {
		return slices.ContainsFunc(result.Cases, func(c bench.CaseResult) bool { return c.Verdict == string(v) })
	}
	switch {
	case some(record.Fail):
		return exitFailed
	case err != nil || some(record.Inconc) || some(record.Error) || !some(record.Pass):
		return exitUndecided
	}
	return exitPassed
}

func serveCommand() *cobra.Command {
	var flags benchFlags
	var options bench.ServeOptions
	c := &cobra.Command{
		Use:   "serve",
		Short: "Run the SS alone, for client development",
		Long: `Run the SS alone: it registers clients, configures their location reporting, answers
them and prints what comes. Without --config it listens on 127.0.0.1:5060, with no
authentication and no encryption.`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if err := flags.check(c); err != nil {
				return err
			}
			config, err := bench.LoadServerConfig(flags.file, flags.sets...)
			if err != nil {
				return err
			}
			if err := bench.Serve(c.Context(), config, c.OutOrStdout(), options); err != nil {
				return exit(exitUndecided, err)
			}
			return nil
		},
	}
	flags.add(c)
	c.Flags().BoolVar(&options.Verbose, "verbose", false, "print whole SIP messages")
	c.Flags().DurationVar(&options.RequestEvery, "request-every", 0, "ask each client for its location this often")
	return c
}
