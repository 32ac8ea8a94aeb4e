package mmi

import (
	"context"
	"fmt"
	"time"

	"mcxbench/atcmd"
	"mcxbench/internal/answer"
)

// ATCommand is one AT command line from a user's file.
type ATCommand string

// Validate implements userfile.Validator.
func (c ATCommand) Validate() error { return atcmd.CheckCommand(string(c)) }

// ATQuery is a check by AT command.
type ATQuery struct {
	Command ATCommand `key:"command,required"`
	// Expect are the answers that mean yes. Otherwise, if given, are the only ones that mean no.
	Expect    answer.Patterns `key:"expect,required"`
	Otherwise answer.Patterns `key:"otherwise"`
}

// AT sends the maker's own AT commands. One that the handset refuses is a fault of the bench file.
type AT struct {
	Actions ByAction[ATCommand]
	Checks  ByCheck[ATQuery]
	// Command is that of the open port.
	Command func(ctx context.Context, command string) ([]string, error)
	// SentAt, which may be nil, says when a command was written to the port, or gives the zero time.
	SentAt   func(command string) time.Time
	Patience Patience
}

// Can implements Driver.
func (a *AT) Can(r Request) bool { return a.Actions[r.Name] != "" || a.Checks[r.Name].Command != "" }

// Act implements Driver.
func (a *AT) Act(ctx context.Context, r Request) error {
	command, known := a.Actions[r.Name]
	if !known {
		return Missing("ue.mmi.at.actions", r)
	}
	if _, err := a.Command(ctx, string(command)); err != nil {
		return fmt.Errorf("ue.mmi.at.actions.%s: %w", r.Name, err)
	}
	if r.Pressed != nil && a.SentAt != nil {
		*r.Pressed = a.SentAt(string(command))
	}
	return nil
}

// Check implements Driver.
func (a *AT) Check(ctx context.Context, r Request) (bool, error) {
	q, known := a.Checks[r.Name]
	if !known {
		return false, Missing("ue.mmi.at.checks", r)
	}
	return a.Patience.KeepLooking(ctx, func() (bool, error) {
		lines, err := a.Command(ctx, string(q.Command))
		switch {
		case err != nil:
			return false, fmt.Errorf("ue.mmi.at.checks.%s: %w", r.Name, err)
		case q.Expect.Match(lines...):
			return true, nil
		case q.Otherwise == nil || q.Otherwise.Match(lines...):
			return false, nil
		}
		return false, fmt.Errorf("ue.mmi.at.checks.%s: got %s, which is neither %s nor %s", r.Name, answer.Quote(lines...), q.Expect, q.Otherwise)
	})
}
