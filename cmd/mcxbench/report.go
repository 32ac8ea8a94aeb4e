package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"mcxbench/internal/record/capture"
	"mcxbench/internal/record/checksums"
	"mcxbench/internal/record/influx"
	"mcxbench/internal/record/report"
	"mcxbench/internal/record/result"
	"mcxbench/internal/settings"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand() *cobra.Command {
	var flags benchFlags
	var push, whole bool
	c := &cobra.Command{
		Use:   "report DIR",
		Short: "Make a run's report, results, captures and checksums again from its journal",
		Args:  folders("the folder of a run", 1),
		RunE: func(c *cobra.Command, args []string) error {
			store, err := storeOf(c, flags, push)
			if err != nil {
				return err
			}
			writeReport := report.Write
			if whole {
				writeReport = report.WriteWhole
			}
			for _, write := range []func(string) error{writeReport, result.Rebuild, capture.Rebuild, checksums.Write} {
				if err := errors.Join(write(args[0]), c.Context().Err()); err != nil {
					return err
				}
			}
			say(c.OutOrStdout(), "Report: %s", filepath.Join(args[0], report.Name))
			if !push {
				return nil
			}
			points, err := influx.Push(c.Context(), args[0], store)
			if err != nil {
				return exit(exitUndecided, err)
			}
			say(c.OutOrStdout(), "Sent %d points to InfluxDB.", points)
			return nil
		},
	}
	flags.add(c)
	c.Flags().BoolVar(&whole, "whole", false, "keep the text of each message and every row in the ladders of passes and repeats")
	c.Flags().BoolVar(&push, "push", false, "also send the run's points to the InfluxDB of --config and --set")
	return c
}

func storeOf(c *cobra.Command, flags benchFlags, push bool) (settings.Influx, error) {
	if !push && (flags.file != "" || len(flags.sets) > 0) {
		return settings.Influx{}, errors.New("--config and --set are only for --push")
	}
	if err := flags.check(c); err != nil || !push {
		return settings.Influx{}, err
	}
	s, _, err := settings.Load(settings.Sources{File: flags.file, Environment: true, Sets: flags.sets})
	if err != nil {
		return settings.Influx{}, err
	}
	if s.Influx.URL == "" {
		return s.Influx, errors.New("--push needs influx.url, from --config or --set")
	}
	return s.Influx, nil
}

// folders keeps an unset shell variable from naming the current folder.
func folders(what string, n int) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if len(args) != n || slices.Contains(args, "") {
			return fmt.Errorf("give %s: mcxbench %s", what, c.Use)
		}
		return nil
	}
}
