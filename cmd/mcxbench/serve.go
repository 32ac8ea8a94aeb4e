package main

import (
	"errors"
	"fmt"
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
		Long: `Run the SS alone: it registers clients, configures their location reporting, takes
their calls, grants the floor and prints what comes. Without --config it listens on
127.0.0.1:5060, with no authentication and no encryption.

It reads these commands from standard input, one a line:
  call [mcptt|mcvideo] [private] [emergency|imminent_peril] [broadcast] [manual] [sip:USER]
  talk, stop   user B starts or stops talking in the newest call
  end          user B ends it`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if c.Flags().Changed("call") && options.Call == "" {
				return errors.New("--call is empty; name a service, such as mcptt")
			}
			if err := options.Validate(); err != nil {
				return fmt.Errorf("--call: %w", err)
			}
			options.Input = keyboard(c.InOrStdin())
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
	c.Flags().StringVar(&options.Call, "call", "", "call the first client that is ready; `WORDS` as for the command call")
	return c
}
