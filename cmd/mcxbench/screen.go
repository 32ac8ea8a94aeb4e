package main

import (
	"slices"

	"github.com/spf13/cobra"

	"mcxbench/bench"
)

func init() { commands = append(commands, screenCommand) }

func screenCommand() *cobra.Command {
	var flags benchFlags
	c := &cobra.Command{
		Use:   "screen",
		Short: "Print what an Android phone shows, in the words of an app file",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			config, err := flags.load(c, loadWithoutApp)
			if err != nil {
				return err
			}
			lines, err := bench.Screen(c.Context(), config)
			if err != nil {
				return exit(exitUndecided, err)
			}
			for _, line := range lines {
				say(c.OutOrStdout(), "%s", line)
			}
			return nil
		},
	}
	flags.add(c)
	return c
}

// loadWithoutApp leaves the app file unread, since the user is still writing it. With this driver any instrument will do.
func loadWithoutApp(file string, sets ...string) (*bench.Config, error) {
	return bench.LoadConfig(file, slices.Concat(sets, []string{"ue.mmi.driver=prompt"})...)
}
