package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, checkCommand) }

func checkCommand() *cobra.Command {
	var named string
	c := &cobra.Command{
		Use:   "check FILE...",
		Short: "Check bench, plan, case, profile and app files, without touching any device",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, files []string) error {
			find := kindOf
			if c.Flags().Changed("kind") {
				kind, err := kindNamed(named)
				if err != nil {
					return fmt.Errorf("--kind: %w", err)
				}
				find = func(string) (fileKind, error) { return kind, nil }
			}
			status := exitPassed
			for _, file := range files {
				if file == "" { // it would stand for the virtual bench
					return errors.New("a file name is empty")
				}
				var warnings []string
				kind, err := find(file)
				if err == nil {
					warnings, err = kind.load(file)
				}
				if err != nil {
					status = exitUsage
					say(c.ErrOrStderr(), "%v", err) // FILE:LINE:COLUMN first, for editors
					continue
				}
				for _, warning := range warnings {
					say(c.ErrOrStderr(), "%s", warning)
				}
				say(c.OutOrStdout(), "%s: a good %s file", file, kind.name)
			}
			return exit(status, nil)
		},
	}
	c.Flags().StringVar(&named, "kind", "", "the `KIND` of the files, where their keys do not tell: "+strings.Join(kindNames(), ", "))
	return c
}
