package atcmd

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"mcxbench/internal/clock"
)

// history is what outlasts one opening of the port.
type history struct {
	drops    atomic.Int64
	answered atomic.Bool // a final result has come, so the port and the baud rate are right
}

// link is one opening of the port, with its only reader.
type link struct {
	port    io.ReadWriteCloser
	options Options
	history *history
	changed clock.Signal
	stopped chan struct{} // closed when the reader has ended

	mu  sync.Mutex
	err error // why the link is dead
	ledger
}

func newLink(port io.ReadWriteCloser, options Options, h *history) *link {
	l := &link{port: port, options: options, history: h, changed: clock.NewSignal(), stopped: make(chan struct{})}
	l.wary = options.Repeat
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
		l.history.drops.Add(1)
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

func (l *link) alive() bool { return l.holds(func() bool { return l.err == nil }) }

// holds tests a condition on the ledger.
func (l *link) holds(condition func() bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return condition()
}

// snapshot is a copy of the ledger, for reading its times and counts.
func (l *link) snapshot() ledger {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.ledger
}

// take is given each line from the handset.
func (l *link) take(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.changed.Raise()
	if line, shown := l.sort(text); shown {
		l.options.OnLine(line)
	}
	if l.results > 0 {
		l.history.answered.Store(true)
	}
}

// await waits for a condition on the ledger. The error is that of ctx or of a dead link.
func (l *link) await(ctx context.Context, deadline time.Time, condition func() bool) (met bool, err error) {
	var dead error
	_, err = clock.Until(ctx, clock.Wall{}, deadline, l.changed, func() bool {
		return l.holds(func() bool {
			met, dead = condition(), l.err
			return met || dead != nil
		})
	})
	if met || err != nil {
		return met, err
	}
	return false, dead
}

// run sends a command on a link that is in step, and waits for its final result.
func (l *link) run(ctx context.Context, c command, limit time.Duration) (lines []string, sent bool, err error) {
	x := &exchange{command: c}
	if err = l.send(ctx, debt{command: c}, x); err == nil {
		sent = true
		err = l.awaitResult(ctx, x, limit)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.current = nil
	switch {
	case x.done:
		err = x.err
	case err != nil:
	case len(x.lines) > 0:
		err = l.timedOut(fmt.Sprintf("within %v after %q", limit, x.lines[:min(len(x.lines), 8)]))
	default:
		err = l.timedOut(fmt.Sprintf("within %v", limit))
	}
	return slices.Clone(x.lines), sent, err
}

// awaitResult takes an OK that may be a stray one only if nothing better follows it.
func (l *link) awaitResult(ctx context.Context, x *exchange, limit time.Duration) error {
	deadline := x.sent.Add(limit)
	if met, err := l.await(ctx, deadline, func() bool { return x.done || x.heldOK != nil }); !met {
		return err
	}
	grace := deadline
	if !x.command.asks() { // it has no answer line to wait for
		grace = earlier(deadline, time.Now().Add(strayLag))
	}
	more, err := l.await(ctx, grace, func() bool { return x.done || len(x.lines) > 0 })
	if more {
		_, err = l.await(ctx, deadline, func() bool { return x.done })
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !x.done && ctx.Err() == nil {
		x.done, l.owed = true, nil
		if x.command.asks() { // its answer may only be late
			l.owed = []debt{{command: x.command, optional: true}}
		}
		l.options.OnLine(*x.heldOK)
	}
	return err
}

// timedOut blames the port only if nothing has ever answered on it.
func (l *link) timedOut(when string) error {
	if l.history.answered.Load() {
		return fmt.Errorf("%w %s; the handset hangs, or it is slow and %s must be longer",
			ErrTimeout, when, l.options.TimeoutName)
	}
	return fmt.Errorf("%w %s; check that this is the handset's AT port, and the baud rate, or make %s longer",
		ErrTimeout, when, l.options.TimeoutName)
}

// send writes a command line, and books its result as owed. x is nil for a probe.
func (l *link) send(ctx context.Context, d debt, x *exchange) error {
	if _, err := (clock.Wall{}).Wait(ctx, l.snapshot().lastRead.Add(l.options.Quiet), nil); err != nil {
		return err
	}
	l.mu.Lock()
	if l.err != nil {
		defer l.mu.Unlock()
		return l.err
	}
	if x != nil {
		x.sent = time.Now()
	}
	l.current, l.owed, l.greeted = x, append(l.owed, d), true
	l.options.OnLine(Line{Kind: Sent, Text: d.text})
	l.mu.Unlock()
	return l.write(ctx, d.text+"\r")
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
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
