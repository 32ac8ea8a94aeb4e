// Package program runs an outside program, such as adb or one of a lab's own, and finds the cause of its failure.
package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// MaxOutput is how much of each stream is kept. Of a longer one it is the beginning and the end.
const MaxOutput = 16 << 20

// ErrTooSlow matches the error for a program that was killed at its time limit.
var ErrTooSlow = errors.New("it did not end")

// Output is how a program ended.
type Output struct {
	Status         int
	Stdout, Stderr string
}

// Launcher holds what the runs of programs share.
type Launcher struct {
	Env     []string      // nil for that of this process
	Dir     string        // empty for the current folder
	Timeout time.Duration // on the wall clock
}

// Run runs a program with its arguments. No shell sees them. An error means that the program has no status.
func (l Launcher) Run(ctx context.Context, words ...string) (Output, error) {
	// A pipe would kill a client that the program leaves running, as soon as that client writes to it.
	stdout, err := newSpool()
	if err != nil {
		return Output{}, err
	}
	defer stdout.discard()
	stderr, err := newSpool()
	if err != nil {
		return Output{}, err
	}
	defer stderr.discard()

	limited, cancel := context.WithTimeout(ctx, l.Timeout)
	defer cancel()
	cmd := exec.CommandContext(limited, words[0], words[1:]...)
	cmd.Env, cmd.Dir, cmd.Stdout, cmd.Stderr = l.Env, l.Dir, stdout.File, stderr.File
	err = cmd.Run()
	out := Output{Status: cmd.ProcessState.ExitCode(), Stdout: stdout.text(), Stderr: stderr.text()}
	switch {
	case out.Status == 0:
		return out, nil
	case ctx.Err() != nil:
		return out, ctx.Err()
	case limited.Err() != nil:
		return out, fmt.Errorf("%w within %v", ErrTooSlow, l.Timeout)
	case out.Status < 0:
		return out, err
	}
	return out, nil
}

// spool is a temporary file that takes one stream.
type spool struct{ *os.File }

func newSpool() (spool, error) {
	f, err := os.CreateTemp("", "mcxbench-output-*")
	if err != nil {
		return spool{}, fmt.Errorf("keeping its output: %w", err)
	}
	_ = os.Remove(f.Name()) // so that a kill leaves nothing, where the system allows it
	return spool{f}, nil
}

func (s spool) discard() {
	_ = s.Close()
	_ = os.Remove(s.Name())
}

func (s spool) text() string {
	info, err := s.Stat()
	if err != nil {
		return ""
	}
	part := func(from, length int64) string {
		data, _ := io.ReadAll(io.NewSectionReader(s, from, length))
		return string(data)
	}
	if info.Size() <= MaxOutput {
		return part(0, info.Size())
	}
	const half = MaxOutput / 2
	return part(0, half) + "\n…\n" + part(info.Size()-half, half)
}

const (
	maxCause  = 300 // bytes
	maxCauses = 3   // lines
)

// troubleWords are those with which programs name what went wrong.
var troubleWords = []string{
	"error", "exception", "fatal", "fail", "denied", "not found", "no such", "cannot", "can't", "could not",
	"unknown", "refused", "offline", "unauthorized", "more than one", "no devices",
}

// stackFrame is a line of a trace of Java or Python, whose names are full of those words.
var stackFrame = regexp.MustCompile(`^(at \S+\(|File ".*", line \d|raise )`)

// Cause quotes why a program failed: the lines that name some trouble, on either stream, or else its last words.
// It is empty for a program that said nothing.
func (o Output) Cause() string {
	var causes []string
	for line := range strings.Lines(o.Stderr + "\n" + o.Stdout) {
		line = strings.TrimSpace(line)
		if !namesTrouble(line) || stackFrame.MatchString(line) {
			continue
		}
		if len(line) > maxCause {
			line = line[:maxCause/2] + "…" + line[len(line)-maxCause/2:]
		}
		if len(causes) == maxCauses { // keep the first ones and the last
			causes = causes[:maxCauses-1]
		}
		if !slices.Contains(causes, line) {
			causes = append(causes, line)
		}
	}
	stderr := strings.TrimSpace(o.Stderr)
	if len(causes) == 0 || stderr != "" && !namesTrouble(stderr) {
		last := cmp.Or(stderr, strings.TrimSpace(o.Stdout))
		causes = append(causes, last[max(0, len(last)-maxCause):])
	}
	return strings.ToValidUTF8(strings.Join(causes, "; "), "")
}

func namesTrouble(text string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc(troubleWords, func(word string) bool { return strings.Contains(text, word) })
}

// Explain adds the Cause to an error.
func (o Output) Explain(err error) error {
	if cause := o.Cause(); cause != "" {
		return fmt.Errorf("%w, and said %q", err, cause)
	}
	return err
}

// Err is nil for status 0.
func (o Output) Err() error {
	if o.Status == 0 {
		return nil
	}
	return o.Explain(fmt.Errorf("exit status %d", o.Status))
}
