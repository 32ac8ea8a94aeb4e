package main

import (
	"io"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, listCommand) }

func listCommand() *cobra.Command {
	var flags benchFlags
	c := &cobra.Command{
		Use:   "list [GLOB]...",
		Short: "List the cases; with --config or --set, say which of them that bench would run",
		RunE: func(c *cobra.Command, patterns []string) error {
			cases, err := scenarios.Select(patterns...)
			if err != nil {
				return err
			}
			if !c.Flags().Changed("config") && !c.Flags().Changed("set") {
				for _, one := range cases {
					say(c.OutOrStdout(), "%-30s %s", one.ID(), one.Script().Start().Heading())
				}
				return nil
			}
			config, err := flags.load(c, bench.LoadConfig)
			if err != nil {
				return err
			}
			listProspects(c.OutOrStdout(), cases, bench.Foresee(config, cases))
			return nil
		},
	}
	flags.add(c)
	return c
}

func listProspects(out io.Writer, cases []*scenarios.Case, prospects []bench.Prospect) {
	const runs, notApplicable, cannotRun = "runs", "not applicable", "cannot run"
	count := map[string]int{}
	for i, c := range cases {
		state, reason := runs, ""
		switch p := prospects[i]; {
		case p.NotApplicable != "":
			state, reason = notApplicable, p.NotApplicable
		case len(p.Lacks) > 0:
			state, reason = cannotRun, "this bench lacks "+joinLacks(p.Lacks)
		}
		count[state]++
		say(out, "%-30s %-14s %s", c.ID(), state, c.Script().Start().Heading())
		if reason != "" {
			say(out, "    %s", reason)
		}
	}
	say(out, "")
	say(out, "Would run: %d. Not applicable to this client: %d. This bench cannot run: %d.",
		count[runs], count[notApplicable], count[cannotRun])
}
