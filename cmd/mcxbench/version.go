package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
)

func init() { commands = append(commands, versionCommand) }

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, its commit and the platform",
		Args:  cobra.NoArgs,
		Run: func(c *cobra.Command, _ []string) {
			say(c.OutOrStdout(), "mcxbench %s", version())
		},
	}
}

func version() string { return describeBuild(runner.Program()) }

func describeBuild(p record.Program) string {
	text := p.Version
	if p.Commit != "" {
		text += fmt.Sprintf(" commit %.12s", p.Commit)
	}
	return fmt.Sprintf("%s %s %s/%s", text, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
