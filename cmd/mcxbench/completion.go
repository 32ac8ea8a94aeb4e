package main

import (
	"strings"

	"github.com/spf13/cobra"

	"mcxbench/scenarios"
)

// offerCases lets the shell complete case ids for each command whose usage line takes them.
func offerCases(root *cobra.Command) {
	for _, c := range root.Commands() {
		if strings.Contains(c.Use, "CASE") || strings.Contains(c.Use, "GLOB") {
			c.ValidArgsFunction = completeCase
		}
	}
}

// completeCase leaves the shell to offer files where no id begins with what was typed.
func completeCase(_ *cobra.Command, _ []string, typed string) (ids []cobra.Completion, _ cobra.ShellCompDirective) {
	cases, _ := scenarios.Select()
	for _, c := range cases {
		if strings.HasPrefix(c.ID(), typed) {
			ids = append(ids, cobra.CompletionWithDesc(c.ID(), c.Title()))
		}
	}
	return ids, cobra.ShellCompDirectiveDefault
}
