package main

import (
	"github.com/spf13/cobra"

	"mcxbench/bench"
)

func init() { commands = append(commands, provisionCommand) }

func provisionCommand() *cobra.Command {
	var flags benchFlags
	var dir string
	c := &cobra.Command{
		Use:   "provision --config FILE",
		Short: "Write out all that a handset must be given: identities, endpoints, the CA and transport keys",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			config, err := flags.load(c, bench.LoadConfig)
			if err != nil {
				return err
			}
			names, err := bench.ProvisionWithNotes(config, dir, func(line string) { say(c.ErrOrStderr(), "%s", line) })
			for _, name := range names {
				say(c.OutOrStdout(), "%s", name)
			}
			return err
		},
	}
	flags.add(c)
	c.Flags().StringVar(&dir, "out", "provisioning", "the `DIR` to write to")
	return c
}
