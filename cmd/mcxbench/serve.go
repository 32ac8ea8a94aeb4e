package main

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"mcxbench/bench"
)

func init() { commands = append(commands, serveCommand) }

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
			config, err := flags.load(c, bench.LoadServerConfig)
			if err != nil {
				return err
			}
			if os.Getenv("GOGC") == "" { // the heap is a few megabytes, and each collection delays an answer
				defer debug.SetGCPercent(debug.SetGCPercent(300))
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
