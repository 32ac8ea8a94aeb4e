package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"mcxbench/internal/record/capture"
	"mcxbench/internal/record/report"
	"mcxbench/internal/record/result"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Make a run's report.html, result.json, junit.xml and capture.pcapng again from its journal",
		Args:  folders("the folder of a run", 1),
		RunE: func(c *cobra.Command, args []string) error {
			for _, write := range []func(string) error{report.Write, result.Rebuild, capture.Rebuild} {
				if err := errors.Join(c.Context().Err(), write(args[0])); err != nil {
					return err
				}
			}
			say(c.OutOrStdout(), "Report: %s", filepath.Join(args[0], report.Name))
			return nil
		},
	}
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
