package main

import (
	"errors"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/internal/queue"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, workerCommand) }

func workerCommand() *cobra.Command {
	var flags benchFlags
	var on queueFlags
	var options bench.WorkerOptions
	c := &cobra.Command{
		Use:   "worker --nats URL --handset LABEL",
		Short: "Offer a bench to the runs on a NATS server",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if on.URL == "" || on.Handset == "" {
				return errors.New("a worker needs --nats and --handset")
			}
			if err := queue.CheckLabel(on.Handset); err != nil {
				return err
			}
			config, err := flags.load(c, bench.LoadConfig)
			if err != nil {
				return err
			}
			options.Console, options.Input = c.OutOrStdout(), c.InOrStdin()
			if err := bench.Work(c.Context(), config, on.Queue, scenarios.Select, options); err != nil {
				return exit(exitUndecided, err)
			}
			return nil
		},
	}
	flags.add(c)
	on.add(c)
	c.Flags().BoolVar(&options.AllowRaw, "allow-raw", false, "run cases that send their own AT and SCPI commands")
	c.Flags().BoolVar(&options.Realtime, "realtime", false, "do not skip idle waits on the virtual bench")
	return c
}
