// Command mcxbench runs 3GPP MCPTT and MCVideo client conformance cases on a handset.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"mcxbench/internal/record/console"
)

// The exit statuses.
const (
	exitPassed      = 0
	exitFailed      = 1
	exitUsage       = 2
	exitUndecided   = 3
	exitInterrupted = 130
)

// exitError ends the program with a status. Any other error is bad usage or a bad file.
type exitError struct {
	status int
	cause  error // may be nil
}

func (e *exitError) Error() string { return fmt.Sprint(e.cause) }

func exit(status int, cause error) error {
	if status == exitPassed {
		return nil
	}
	return &exitError{status, cause}
}

// commands holds what the files of this package add.
var commands []func() *cobra.Command

func main() {
	// Signals stay caught to the end: neither a second Ctrl-C nor a closed pipe may stop RF from going off.
	ctx, _ := signal.NotifyContext(context.Background(), stopSignals()...)
	signal.Ignore(syscall.SIGPIPE)
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	output := &streams{stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:   "mcxbench",
		Short: "Run 3GPP MCPTT and MCVideo client conformance cases on a handset",
		Long: `Run 3GPP MCPTT and MCVideo client conformance cases on a handset.

Exit status: 0 nothing failed and something passed; 1 a case failed; 2 bad usage or a
bad file; 3 no failure, but an inconc or an error, or nothing ran; 130 interrupted.`,
		SilenceErrors: true, SilenceUsage: true, Version: version(),
		PersistentPreRun: output.choose,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error { return fmt.Errorf("%w; see %s --help", err, c.CommandPath()) })
	for _, command := range commands {
		root.AddCommand(command())
	}
	offerCases(root)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	ran, err := root.ExecuteContextC(ctx)
	output.flushOut(ctx)
	status := &exitError{exitUsage, err}
	if err == nil {
		status.status = exitPassed
	}
	errors.As(err, &status)
	if status.status == exitUsage && status.cause != nil {
		status.cause = cmp.Or(mixUp(ran), status.cause)
	}
	if status.cause != nil && !errors.Is(status.cause, context.Canceled) {
		_, _ = fmt.Fprintln(output.stderr, "mcxbench:", console.PrintableLines(status.cause.Error()))
	}
	output.flushErr(ctx)
	if ctx.Err() != nil {
		return exitInterrupted
	}
	return status.status
}

// say prints a line. Output that nobody reads is no reason to stop.
func say(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(w, console.Printable(fmt.Sprintf(format, args...)))
}
