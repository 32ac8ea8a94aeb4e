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

const (
	// maxLine is the limit of a typed line; a longer one ends the input.
	maxLine = 4096
	// afterTimeout is how long the answer to a question that has timed out may still be on its way.
	afterTimeout = 10 * time.Second
)

// Prompt asks a person at the terminal.
type Prompt struct {
	say     func(string)
	timeout time.Duration
	lines   func() <-chan line
	typed   bool // a person types, so nothing that came before a question answers it
	late    bool // the last question timed out
	owed    owed
}

// line is what was typed, in lower case.
type line struct {
	text string
	at   time.Time
}

func (l line) isEnter() bool { return l.text == "" }
func (l line) isYes() bool   { return l.text == "y" || l.text == "yes" }
func (l line) isNo() bool    { return l.text == "n" || l.text == "no" }

// owed is the answer that the person may still give to a question that has ended without one.
type owed struct {
	until    time.Time
	toAction bool
}

// NewPrompt returns a driver that shows each request with say and waits up to timeout for a line from in.
// Unless in is a terminal, answers may be given in advance.
func NewPrompt(in io.Reader, terminal bool, say func(string), timeout time.Duration) *Prompt {
	return &Prompt{say: say, timeout: timeout, typed: terminal, lines: sync.OnceValue(func() <-chan line {
		lines := make(chan line, 64)
		go func() {
			defer close(lines)
			scanner := bufio.NewScanner(in)
			scanner.Buffer(nil, maxLine)
			for scanner.Scan() {
				lines <- line{strings.ToLower(strings.TrimSpace(scanner.Text())), time.Now()}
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

func (p *Prompt) ask(ctx context.Context, text string, isAction bool, seen <-chan struct{}) (bool, error) {
	lines := p.lines()
	for (p.typed || p.late) && len(lines) > 0 {
		p.isOwed(<-lines)
	}
	p.late = false
	timer := time.NewTimer(p.timeout)
	defer timer.Stop()
	for {
		p.say(fmt.Sprintf(">>> %s (%v)", text, p.timeout))
		select {
		case <-ctx.Done():
			select {
			case <-seen: // the live page has seen it first
				return p.confirmSeen()
			default:
				return false, ctx.Err()
			}
		case <-seen:
			return p.confirmSeen()
		case <-timer.C:
			p.late, p.owed = true, owed{time.Now().Add(afterTimeout), isAction}
			return false, fmt.Errorf("%w within %v", ErrNoAnswer, p.timeout)
		case l, open := <-lines:
			switch {
			case !open:
				return false, fmt.Errorf("%w: standard input is closed", ErrCannot)
			case p.isOwed(l):
				p.say("    That was taken for the request before. This one is still open:")
			case l.isYes() || l.isEnter() && isAction:
				return true, nil
			case l.isNo():
				return false, nil
			}
		}
	}
}

// confirmSeen ends an action that the handset has answered. The person may press Enter all the same.
func (p *Prompt) confirmSeen() (bool, error) {
	p.say("    seen; no Enter is needed")
	p.owed = owed{time.Now().Add(p.timeout), true}
	return true, nil
}

// isOwed reports whether a line belongs to an earlier question. Only the first line after that question can.
func (p *Prompt) isOwed(l line) bool {
	o := p.owed
	p.owed = owed{}
	if o.toAction {
		return l.at.Before(o.until) && l.isEnter()
	}
	return l.at.Before(o.until) && (l.isYes() || l.isNo())
}
