package atcmd

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"mcxbench/internal/clock"
)

// probes are harmless queries whose answers name themselves.
var probes = []string{"AT+CFUN?", "AT+CMEE?", "AT+CEREG?", "AT+COPS?"}

// link is one opening of the port, with its only reader.
type link struct {
	port    io.ReadWriteCloser
	options Options
	drops   *atomic.Int64
	changed clock.Signal
	stopped chan struct{} // closed when the reader has ended

	mu        sync.Mutex
	err       error // why the link is dead
	lastRead  time.Time
	current   *exchange
	owed      []command // sent, and their final result has not come
	unsure    bool      // a result may have been unsolicited, so counting results proves nothing
	continued bool      // the next line is the rest of an unsolicited result
}

type exchange struct {
	command command
	probe   bool
	sent    time.Time
	lines   []string
	size    int
	done    bool
	err     error
}

func newLink(port io.ReadWriteCloser, options Options, drops *atomic.Int64) *link {
	l := &link{port: port, options: options, drops: drops, changed: clock.NewSignal(), stopped: make(chan struct{})}
	go func() {
		defer close(l.stopped)
		l.fail(readLines(port, l.take))
	}()
	return l
}

// fail closes the port at once: a USB port that is held open comes back under another name.
func (l *link) fail(err error) {
	l.mu.Lock()
	first := l.err == nil
	if first {
		l.err = err
		l.drops.Add(1)
	}
	l.mu.Unlock()
	if first {
		_ = l.port.Close()
	}
	l.changed.Raise()
}

func (l *link) close(err error) {
	l.fail(err)
	<-l.stopped
}

func (l *link) alive() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err == nil
}

// take sorts one line from the handset.
func (l *link) take(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.changed.Raise()
	l.lastRead = time.Now()
	x, line := l.current, Line{Kind: Stale, Text: text}
	final, result := parseResult(text)
	switch {
	case l.continued:
		line.Kind, l.continued = Unsolicited, false
	case slices.ContainsFunc(l.owed, func(c command) bool { return strings.EqualFold(c.text, text) }):
		return // echo
	case final && callResult(text) && (len(l.owed) == 0 || !l.owed[0].mayEndCall()):
		line.Kind = Unsolicited
	case final:
		line = l.takeResult(line, result)
	case x != nil && x.command.owns(text):
		if x.size += len(text); x.size <= MaxAnswer {
			x.lines = append(x.lines, text)
		}
		if !x.probe {
			line.Kind = Answer
		}
	case !slices.ContainsFunc(l.owed, func(c command) bool { return c.owns(text) }):
		line.Kind, l.continued = Unsolicited, hasSecondLine(text)
	}
	l.options.OnLine(line)
}

func (l *link) takeResult(line Line, result error) Line {
	x := l.current
	if len(l.owed) == 0 {
		return line
	}
	l.unsure = l.unsure || callResult(line.Text) && !l.owed[0].dials()
	l.owed = l.owed[1:]
	switch {
	case x == nil:
		return line
	case !x.probe:
		x.err, line.Kind, line.RoundTrip = result, Result, time.Since(x.sent)
		if x.size > MaxAnswer {
			x.err = fmt.Errorf("the answer is over the limit of %d bytes", MaxAnswer)
		}
	case slices.ContainsFunc(x.lines, x.command.named), len(l.owed) == 0 && result != nil, len(l.owed) == 0 && !l.unsure:
		// Answers come in order, so nothing older than the probe's can still come.
		l.owed, l.unsure = nil, false
	default:
		return line
	}
	x.done, l.current = true, nil
	return line
}

// exchange runs one command. sent is false if the handset cannot have seen it.
func (l *link) exchange(ctx context.Context, text string) (lines []string, sent bool, err error) {
	for tries := 0; ; tries++ {
		probe := l.probe()
		if probe == "" {
			break
		}
		if tries == 2 { // a busy modem may drop the first
			return nil, false, fmt.Errorf("not sent: %w to an earlier command or to two probes; the handset hangs, or this is not its AT port", ErrTimeout)
		}
		if _, _, err := l.run(ctx, &exchange{command: parseCommand(probe), probe: true}); ctx.Err() != nil || !l.alive() {
			return nil, false, err
		}
	}
	return l.run(ctx, &exchange{command: parseCommand(text)})
}

// probe returns "" while the link is in step, else a query whose answer nothing outstanding shares.
func (l *link) probe() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.owed) == 0 && !l.unsure {
		return ""
	}
	recent := l.owed[max(0, len(l.owed)-len(probes)+1):]
	for _, probe := range probes {
		name := parseCommand(probe).names[0]
		if !slices.ContainsFunc(recent, func(c command) bool { return slices.Contains(c.names, name) }) {
			return probe
		}
	}
	return probes[0]
}

func (l *link) run(ctx context.Context, x *exchange) (lines []string, sent bool, err error) {
	l.mu.Lock()
	quietUntil := l.lastRead.Add(l.options.Quiet)
	l.mu.Unlock()
	if _, err := (clock.Wall{}).Wait(ctx, quietUntil, nil); err != nil {
		return nil, false, err
	}

	l.mu.Lock()
	x.sent, l.current, l.owed = time.Now(), x, append(l.owed, x.command)
	l.options.OnLine(Line{Kind: Sent, Text: x.command.text})
	l.mu.Unlock()
	deadline := x.sent.Add(l.options.Timeout)
	if err = l.write(ctx, x.command.text+"\r"); err == nil {
		sent = true
		_, err = clock.Until(ctx, clock.Wall{}, deadline, l.changed, func() bool {
			l.mu.Lock()
			defer l.mu.Unlock()
			return x.done || l.err != nil
		})
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	l.current = nil
	switch {
	case x.done:
		err = x.err
	case err != nil:
	case l.err != nil:
		err = l.err
	case len(x.lines) > 0:
		err = fmt.Errorf("%w within %v after %q", ErrTimeout, l.options.Timeout, x.lines[:min(len(x.lines), 8)])
	default:
		err = fmt.Errorf("%w within %v; check that this is the handset's AT port, and the baud rate", ErrTimeout, l.options.Timeout)
	}
	return x.lines, sent, err
}

// write runs on its own goroutine because the serial library has no write time-out.
func (l *link) write(ctx context.Context, text string) error {
	written := make(chan error, 1)
	go func() {
		_, err := io.WriteString(l.port, text)
		written <- err
	}()
	timer := time.NewTimer(l.options.Timeout)
	defer timer.Stop()
	var err error
	select {
	case cause := <-written:
		if cause == nil {
			return nil
		}
		err = fmt.Errorf("%w: %w", errVanished, cause)
	case <-timer.C:
		err = fmt.Errorf("%w: the port takes no data; check its flow control", ErrTimeout)
	case <-ctx.Done():
		return ctx.Err()
	}
	l.fail(err)
	return err
}
