package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"mcxbench/scenarios"
)

func init() { commands = append(commands, showCommand) }

func showCommand() *cobra.Command {
	var rows, asYAML bool
	c := &cobra.Command{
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
			switch {
			case rows:
				return cases[0].ShowRows(c.Context(), c.OutOrStdout())
			case asYAML:
				return cases[0].ShowFile(c.OutOrStdout())
			}
			return cases[0].Show(c.OutOrStdout())
		},
	}
	c.Flags().BoolVar(&rows, "rows", false, "show the message tables as the case applies them")
	c.Flags().BoolVar(&asYAML, "yaml", false, "print the case's file, to begin a case of your own from it")
	c.MarkFlagsMutuallyExclusive("rows", "yaml")
	return c
}
