package main

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mcxbench/internal/record/console"
)

// unattended are the commands that run the SS, so that no reader of their output may hold them up.
// The output of the others is their result, and must be whole.
var unattended = []string{"run", "serve", "worker", "doctor"}

// streams are the standard output and the standard error of one command.
type streams struct {
	stdout, stderr io.Writer
	out, err       *console.Outlet // nil unless the command is unattended
}

// choose is called once the command is known.
func (s *streams) choose(c *cobra.Command, _ []string) {
	if slices.Contains(unattended, c.Name()) {
		s.out, s.err = console.NewOutlet(s.stdout), console.NewOutlet(s.stderr)
		s.stderr = s.err
		c.SetOut(s.out)
		c.SetErr(s.err)
	}
}

// flushOut comes before the last words on standard error, so that a terminal shows those last.
func (s *streams) flushOut(ctx context.Context) {
	if s.out == nil {
		return
	}
	if dropped := s.out.Flush(ctx); dropped > 0 {
		say(s.stderr, "mcxbench: the last %d lines were dropped, since the console took no output", dropped)
	}
}

func (s *streams) flushErr(ctx context.Context) {
	if s.err != nil {
		s.err.Flush(ctx)
	}
}
