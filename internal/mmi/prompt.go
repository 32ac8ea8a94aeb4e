package mmi

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// maxLine is the limit of a typed line; a longer one ends the input.
const maxLine = 4096

// Prompt asks a person at the terminal.
type Prompt struct {
	say     func(string)
	timeout time.Duration
	lines   func() <-chan string
	typed   bool // a person types, so nothing that came before a question answers it
	late    bool // the last question timed out
}

// NewPrompt returns a driver that shows each request with say and waits up to timeout for a line from in.
// Unless in is a terminal, answers may be given in advance.
func NewPrompt(in io.Reader, terminal bool, say func(string), timeout time.Duration) *Prompt {
	return &Prompt{say: say, timeout: timeout, typed: terminal, lines: sync.OnceValue(func() <-chan string {
		lines := make(chan string, 64)
		go func() {
			defer close(lines)
			scanner := bufio.NewScanner(in)
			scanner.Buffer(nil, maxLine)
			for scanner.Scan() {
				lines <- strings.ToLower(strings.TrimSpace(scanner.Text()))
			}
		}()
		return lines
	})}
}

// Can implements Driver.
func (p *Prompt) Can(Request) bool { return true }

// Act implements Driver.
func (p *Prompt) Act(ctx context.Context, r Request) error {
	done, err := p.ask(ctx, r.Text+". Enter when done, n if it cannot be done", true, r.Seen)
	if err == nil && !done {
		return ErrCannot
	}
	return err
}

// Check implements Driver.
func (p *Prompt) Check(ctx context.Context, r Request) (bool, error) {
	return p.ask(ctx, r.Text+" y or n", false, nil)
}

func (p *Prompt) ask(ctx context.Context, text string, enterIsYes bool, seen <-chan struct{}) (bool, error) {
	lines := p.lines()
	for (p.typed || p.late) && len(lines) > 0 {
		<-lines
	}
	p.late = false
	timer := time.NewTimer(p.timeout)
	defer timer.Stop()
	for {
		p.say(fmt.Sprintf(">>> %s (%v)", text, p.timeout))
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-seen:
			return true, nil
		case <-timer.C:
			p.late = true
			return false, fmt.Errorf("%w within %v", ErrNoAnswer, p.timeout)
		case line, open := <-lines:
			switch {
			case !open:
				return false, fmt.Errorf("%w: standard input is closed", ErrCannot)
			case line == "y" || line == "yes" || line == "" && enterIsYes:
				return true, nil
			case line == "n" || line == "no":
				return false, nil
			}
		}
	}
}
