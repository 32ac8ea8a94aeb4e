package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, listCommand, showCommand, selftestCommand) }

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list [GLOB]...",
		Short: "List the cases",
		RunE: func(c *cobra.Command, patterns []string) error {
			cases, err := scenarios.Select(patterns...)
			for _, one := range cases {
				say(c.OutOrStdout(), "%-30s %s", one.ID(), one.Title())
			}
			return err
		},
	}
}

func showCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show CASE",
		Short: "Show the purposes and steps of a case or a case file",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			cases, err := scenarios.Select(args...)
			if err != nil {
				return err
			}
			if len(cases) > 1 {
				return fmt.Errorf("%q matches %d cases; name one", args[0], len(cases))
			}
			return cases[0].Show(c.OutOrStdout())
		},
	}
}

func selftestCommand() *cobra.Command {
	var asJSON bool
	var sets []string
	c := &cobra.Command{
		Use:   "selftest [CASE | GLOB | FILE.yaml]...",
		Short: "Run each case against each of its faults, on the virtual bench",
		RunE: func(c *cobra.Command, patterns []string) error {
			cases, err := scenarios.Select(patterns...)
			if err == nil {
				_, err = bench.VirtualConfig(sets...)
			}
			if err != nil {
				return err
			}
			out, findings, missed := c.OutOrStdout(), []scenarios.Finding{}, 0
			err = scenarios.SelfTestWith(c.Context(), cases, sets, func(f scenarios.Finding) {
				findings = append(findings, f)
				word, why := "caught", ""
				if !f.Caught {
					word, why, missed = "MISSED", fmt.Sprintf(" (%s %s)", f.Verdict, f.Reason), missed+1
				}
				if !asJSON {
					say(out, "%s  %-30s purpose %-2d step %-7s %s%s", word, f.Case, f.Purpose, f.Step, f.Fault, why)
				}
			})
			if asJSON {
				encoder := json.NewEncoder(out)
				encoder.SetIndent("", " ")
				err = errors.Join(err, encoder.Encode(findings))
			} else {
				say(out, "%d of %d faults caught (virtual)", len(findings)-missed, len(findings))
			}
			switch {
			case missed > 0:
				return exit(exitFailed, err)
			case err != nil || len(findings) == 0:
				return exit(exitUndecided, err)
			}
			return nil
		},
	}
	c.Flags().BoolVar(&asJSON, "json", false, "print a JSON list of {case, purpose, fault, step, caught, verdict, reason}")
	c.Flags().StringArrayVar(&sets, "set", nil, "override one setting of the virtual bench, as `KEY=VALUE`; may be repeated")
	return c
}
