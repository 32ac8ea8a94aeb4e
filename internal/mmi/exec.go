package mmi

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
	"unicode"

	"mcxbench/internal/userfile"
)

// Program is a program and its arguments. No shell sees them.
type Program []string

// DecodeNode implements userfile.Decoder.
func (p *Program) DecodeNode(n userfile.Node) error {
	if !n.IsList() {
		return n.Errorf("no shell runs the command, so write it as a list, such as [adb, shell, input, tap, 540, 1800]")
	}
	if err := userfile.Decode(n, (*[]string)(p)); err != nil {
		return err
	}
	switch {
	case len(*p) == 0 || (*p)[0] == "":
		return n.Errorf("the list must begin with a program")
	case strings.ContainsFunc((*p)[0], unicode.IsControl): // "C:\tools\adb" holds a tab and a bell
		return n.Errorf("the program %q holds a control character; put a path with backslashes in single quotes", (*p)[0])
	}
	return nil
}

// Schema implements userfile.Describer.
func (Program) Schema() *userfile.Schema {
	return &userfile.Schema{Type: []string{"array"}, Items: userfile.SchemaOf[string]()}
}

// String leaves out the arguments, which may hold a password.
func (p Program) String() string { return strings.Join(p[:min(len(p), 1)], "") }

// Exec runs the lab's own programs.
type Exec struct {
	Actions  ByAction[Program]
	Checks   ByCheck[Program]
	Env      []string      // nil for that of this process
	Timeout  time.Duration // of one run, on the wall clock
	Patience Patience

	running chan error // an action that the handset has answered before its program ended
}

// Can implements Driver.
func (e *Exec) Can(r Request) bool { return e.Actions[r.Name] != nil || e.Checks[r.Name] != nil }

// Act implements Driver. If it returns on Request.Seen, the next call waits for the program and reports its failure.
func (e *Exec) Act(ctx context.Context, r Request) error {
	program := e.Actions[r.Name]
	if program == nil {
		return missing("ue.mmi.exec.actions", r)
	}
	if err := e.Wait(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		_, err := e.run(ctx, "actions", r.Name, program)
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-r.Seen:
		e.running = done
		return nil
	}
}

// Check implements Driver. Status 0 is yes and a silent status 1 is no, as with grep -q. The rest is
// the bench's fault: adb without a device and a script that crashes end with 1 too, but say why.
func (e *Exec) Check(ctx context.Context, r Request) (bool, error) {
	program := e.Checks[r.Name]
	if program == nil {
		return false, missing("ue.mmi.exec.checks", r)
	}
	if err := e.Wait(); err != nil {
		return false, err
	}
	return e.Patience.keepLooking(ctx, func() (bool, error) {
		no, err := e.run(ctx, "checks", r.Name, program)
		switch {
		case no:
			return false, nil
		case err != nil:
			return false, fmt.Errorf("%w; a check says no with status 1 and nothing on standard error", err)
		}
		return true, nil
	})
}

// Wait waits for the program of the last action, and returns its failure if no call has yet.
func (e *Exec) Wait() error {
	if e.running == nil {
		return nil
	}
	err := <-e.running
	if e.running = nil; errors.Is(err, context.Canceled) { // its case is over
		return nil
	}
	return err
}

// Programs lists the programs that the commands begin with.
func (e *Exec) Programs() []string {
	var names []string
	for _, commands := range []map[Name]Program{e.Actions, e.Checks} {
		for _, program := range commands {
			names = append(names, program[0])
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// pipeGrace bounds the wait for a child that keeps the program's pipes, as adb's server does.
const pipeGrace = 200 * time.Millisecond

func (e *Exec) run(ctx context.Context, kind string, name Name, program Program) (silentNo bool, err error) {
	limited, cancel := context.WithTimeout(ctx, e.Timeout)
	defer cancel()
	var complaint tail
	cmd := exec.CommandContext(limited, program[0], program[1:]...)
	cmd.Env, cmd.Stderr, cmd.WaitDelay = e.Env, &complaint, pipeGrace
	err = cmd.Run()
	said := strings.TrimSpace(string(complaint))
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return false, nil
	case ctx.Err() != nil:
		return false, ctx.Err()
	case limited.Err() != nil:
		err = fmt.Errorf("it did not end within %v (timeouts.mmi)", e.Timeout)
	default:
		silentNo = cmd.ProcessState.ExitCode() == 1 && said == ""
	}
	if said != "" {
		err = fmt.Errorf("%w, and said %q", err, said)
	}
	return silentNo, fmt.Errorf("ue.mmi.exec.%s.%s: %s: %w", kind, name, program, err)
}

// tail keeps the end of what is written to it.
type tail []byte

const maxTail = 300

func (t *tail) Write(p []byte) (int, error) {
	*t = append(*t, p...)
	*t = (*t)[max(0, len(*t)-maxTail):]
	return len(p), nil
}
