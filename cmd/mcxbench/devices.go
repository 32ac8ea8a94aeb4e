package main

import (
	"errors"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"mcxbench/atcmd"
	"mcxbench/instruments"
)

func init() { commands = append(commands, atCommand, scpiCommand) }

// checkAll looks at every command before the first is sent.
func checkAll(commands []string, timeout time.Duration, check func(string) error) error {
	if timeout <= 0 {
		return errors.New("--timeout must be over zero")
	}
	for _, command := range commands {
		if err := check(command); err != nil {
			return err
		}
	}
	return nil
}

// sendAll goes on after a command that fails. The status is 1 if the device refused one, else 3 if one got no answer.
func sendAll[Refusal error](c *cobra.Command, commands []string, send func(string) error) error {
	status := exitPassed
	for _, command := range commands {
		err := send(command)
		var refusal Refusal
		switch {
		case err == nil:
			continue
		case c.Context().Err() != nil:
			return err
		case errors.As(err, &refusal):
			status = exitFailed
		case status == exitPassed:
			status = exitUndecided
		}
		say(c.ErrOrStderr(), "mcxbench: %v", err)
	}
	return exit(status, nil)
}

func atCommand() *cobra.Command {
	var port string
	var options atcmd.Options
	c := &cobra.Command{
		Use:   "at --port DEV CMD...",
		Short: "Send AT commands; answers go to stdout, unsolicited results to stderr",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, commands []string) error {
			if err := checkAll(commands, options.Timeout, atcmd.CheckCommand); err != nil {
				return err
			}
			stderr := &syncWriter{w: c.ErrOrStderr()}
			c.SetErr(stderr)
			options.Quiet, options.TimeoutName = 20*time.Millisecond, "--timeout"
			options.OnLine = func(l atcmd.Line) {
				if l.Kind == atcmd.Unsolicited {
					say(stderr, "%s", l.Text)
				}
			}
			modem, err := atcmd.Open(c.Context(), port, options)
			if err != nil {
				return exit(exitUndecided, err)
			}
			defer func() {
				time.Sleep(options.Quiet) // for a result that follows the last OK at once
				_ = modem.Close()
			}()
			return sendAll[*atcmd.ResultError](c, commands, func(command string) error {
				lines, err := modem.Command(c.Context(), command)
				for _, line := range lines {
					say(c.OutOrStdout(), "%s", line)
				}
				return err
			})
		},
	}
	c.Flags().StringVar(&port, "port", "", "the serial `DEV`ice, or tcp://host:port")
	c.Flags().IntVar(&options.Baud, "baud", 115200, "the baud rate")
	c.Flags().DurationVar(&options.Timeout, "timeout", 10*time.Second, "how long to wait for each final result")
	_ = c.MarkFlagRequired("port")
	return c
}

func scpiCommand() *cobra.Command {
	var resource string
	var options instruments.Options
	c := &cobra.Command{
		Use:   "scpi --resource VISA CMD...",
		Short: "Send SCPI commands; answers go to stdout",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, commands []string) error {
			if err := errors.Join(instruments.CheckResource(resource), checkAll(commands, options.Timeout, instruments.CheckCommand)); err != nil {
				return err
			}
			session, err := instruments.Open(c.Context(), resource, options)
			if err != nil {
				return exit(exitUndecided, err)
			}
			defer func() { _ = session.Close() }()
			return sendAll[*instruments.Error](c, commands, func(command string) error {
				if !instruments.IsQuery(command) {
					return session.Send(c.Context(), command)
				}
				answer, err := session.Query(c.Context(), command)
				if err == nil {
					_, err = io.WriteString(c.OutOrStdout(), answer+"\n") // as it is, since it may be a binary block
				}
				return err
			})
		},
	}
	c.Flags().StringVar(&resource, "resource", "", "the `VISA` resource, such as TCPIP::192.0.2.10::5025::SOCKET or TCPIP::192.0.2.10::hislip0")
	c.Flags().DurationVar(&options.Timeout, "timeout", 10*time.Second, "how long to wait for each answer")
	_ = c.MarkFlagRequired("resource")
	return c
}

// syncWriter lets the port's reader and the commands share standard error.
type syncWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (s *syncWriter) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.w.Write(p)
}
