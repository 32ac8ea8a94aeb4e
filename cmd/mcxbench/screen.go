package main

import (
	"slices"

	"github.com/spf13/cobra"

	"mcxbench/internal/doctor"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
)

func init() { commands = append(commands, screenCommand) }

func screenCommand() *cobra.Command {
	var flags benchFlags
	c := &cobra.Command{
		Use:   "screen",
		Short: "Print what an Android phone shows, in the words of an app file",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if err := flags.check(c); err != nil {
				return err
			}
			// The app file is what the user is writing. With this driver it is not read, and any instrument will do.
			sets := slices.Concat(flags.sets, []string{"ue.mmi.driver=prompt"})
			s, _, err := station.LoadSettings(settings.Sources{File: flags.file, Environment: true, Sets: sets})
			if err != nil {
				return err
			}
			lines, err := doctor.Screen(c.Context(), s)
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
