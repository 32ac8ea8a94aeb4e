// Package atcmd drives a handset with the AT commands of 3GPP TS 27.007, over a serial port or a
// serial server.
//
//	m, err := atcmd.Open(ctx, "/dev/serial/by-id/usb-Handset-if02", atcmd.Options{})
//	...
//	lines, err := m.Command(ctx, "AT+CESQ")
//
// Time-outs here run on the wall clock, on a virtual bench too.
package atcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"mcxbench/internal/clock"
)

const retryPause = 250 * time.Millisecond

// Options tune a Modem. The zero value works.
type Options struct {
	Baud    int           // default 115200
	Timeout time.Duration // for the final result of one command; default 10 s
	Reopen  time.Duration // how long a port that vanished may take to come back; default Timeout
	Quiet   time.Duration // silence to keep before a command; some modules need 20 ms
	// TimeoutName is what the user knows Timeout as, such as a flag. An error for a time-out names it.
	TimeoutName string
	// Idle is the pause after which a modem may be asleep, and lose a character. After such a pause, and on a newly
	// opened port, a command waits until AT has been answered. Zero sends no AT.
	Idle time.Duration
	// Repeat sends a lost command once more, if it is a query or one of the standard settings that this package uses.
	// It also probes after every refusal, in case an OK follows.
	Repeat bool
	// Setup is sent before the first command on a newly opened port. A refusal is ignored.
	Setup []string
	// RadioOn, RadioOff and Reset replace the +CFUN commands of SetRadio and Reset, for a handset that has its own.
	RadioOn, RadioOff, Reset string
	// OnLine sees every line in both directions, in order. It must not call the Modem.
	OnLine func(Line)
}

// LineKind says who sent a line and why.
type LineKind string

// The kinds of Line.
const (
	Sent        LineKind = "sent"
	Answer      LineKind = "answer"
	Result      LineKind = "result"
	Unsolicited LineKind = "unsolicited"
	Stale       LineKind = "stale" // belongs to an earlier command, to resynchronising, or to a serial server
)

// Line is one line on the port.
type Line struct {
	Kind      LineKind
	Text      string
	RoundTrip time.Duration // of the command that a Result ends
}

// Modem is an open AT port. Commands from several goroutines take turns.
type Modem struct {
	name    string
	options Options
	open    func(context.Context) (io.ReadWriteCloser, error)
	history history
	// radioDrops are those during a switch of the radio that then proved to have worked.
	radioDrops atomic.Int64

	turn      chan struct{} // holds a token while a command runs; guards what follows
	link      *link
	setUp     bool
	rebooting bool // the last command resets the handset, so the port is expected to go
	closed    bool
}

// Open opens a serial device, or "tcp://host:port". It sends nothing.
func Open(ctx context.Context, port string, options Options) (*Modem, error) {
	return newModem(ctx, port, options, func(ctx context.Context) (io.ReadWriteCloser, error) {
		return openPort(ctx, port, cmp.Or(options.Baud, 115200))
	})
}

func newModem(ctx context.Context, name string, options Options, open func(context.Context) (io.ReadWriteCloser, error)) (*Modem, error) {
	options.Timeout = cmp.Or(options.Timeout, 10*time.Second)
	options.Reopen = cmp.Or(options.Reopen, options.Timeout)
	options.TimeoutName = cmp.Or(options.TimeoutName, "the time-out")
	if options.OnLine == nil {
		options.OnLine = func(Line) {}
	}
	m := &Modem{name: name, options: options, open: open, turn: make(chan struct{}, 1)}
	if err := m.connect(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Modem) connect(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, m.options.Timeout)
	defer cancel()
	port, err := m.open(ctx)
	if err != nil {
		return err
	}
	m.link, m.setUp = newLink(port, m.options, &m.history), false
	if _, served := port.(serverConn); served {
		m.link.awaitGreeting(ctx)
	}
	return nil
}

// Close waits for a running command and closes the port.
func (m *Modem) Close() error {
	m.turn <- struct{}{}
	defer func() { <-m.turn }()
	m.closed = true
	m.link.close(io.ErrClosedPipe)
	return nil
}

// CheckCommand refuses text that is not exactly one AT command line.
func CheckCommand(command string) error {
	if len(command) < 2 || !strings.EqualFold(command[:2], "AT") {
		return fmt.Errorf("%q is not an AT command: it must begin with AT", command)
	}
	if strings.ContainsFunc(command, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return fmt.Errorf("%q holds a control character: give one command line at a time", command)
	}
	return nil
}

// Command sends one command line and returns the lines of its answer, without echo, unsolicited
// results, foreign lines or the final result.
// A refusal is a *ResultError; the lines before it are returned too.
// After ErrTimeout the next command first makes sure that it cannot take a late answer for its own.
// A port that vanished is opened again.
func (m *Modem) Command(ctx context.Context, command string) ([]string, error) {
	if err := CheckCommand(command); err != nil {
		return nil, err
	}
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if m.closed {
		return nil, fmt.Errorf("AT port %s is closed", m.name)
	}
	c := parseCommand(command)
	lines, err := m.deliver(ctx, c)
	m.rebooting = c.reboots()
	if err != nil {
		return lines, fmt.Errorf("%s on %s: %w", command, m.name, err)
	}
	return lines, nil
}

// deliver outlasts a port that vanishes. It repeats only what cannot have had an effect, or can have it twice.
func (m *Modem) deliver(ctx context.Context, c command) ([]string, error) {
	// Switching the radio may be what takes the port away, so SetRadio looks at the state first.
	mayRepeat := m.rebooting || c.asks() || m.options.Repeat && c.repeatable() && !c.switchesRadio()
	lines, sent, err := m.try(ctx, c)
	deadline := time.Now().Add(m.options.Reopen)
	for errors.Is(err, errVanished) && (!sent || mayRepeat) && time.Now().Before(deadline) {
		mayRepeat = mayRepeat && !sent
		// A serial server whose device is away takes a connection, and ends it at once.
		if err := (clock.Wall{}).Sleep(ctx, retryPause); err != nil {
			return nil, err
		}
		lines, sent, err = m.try(ctx, c)
	}
	return lines, err
}

func (m *Modem) try(ctx context.Context, c command) (lines []string, sent bool, err error) {
	if err := m.reconnect(ctx); err != nil {
		return nil, false, err
	}
	if !m.setUp {
		for _, setup := range m.options.Setup {
			if _, _, err := m.link.exchange(ctx, parseCommand(setup)); err != nil && !isRefusal(err) {
				return nil, false, fmt.Errorf("setting up with %s: %w", setup, err)
			}
		}
		m.setUp = true
	}
	return m.link.exchange(ctx, c)
}

// reconnect waits for a port that vanished, as a USB modem's does when it resets.
func (m *Modem) reconnect(ctx context.Context) error {
	if m.link.alive() {
		return nil
	}
	m.link.close(nil)
	deadline := time.Now().Add(m.options.Reopen)
	for {
		err := m.connect(ctx)
		if err == nil {
			return nil
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("the port vanished and did not come back within %v%s: %w",
				m.options.Reopen, m.reopenName(), err)
		}
		if err := (clock.Wall{}).Sleep(ctx, retryPause); err != nil {
			return err
		}
	}
}

// reopenName names the setting that Reopen follows, unless it was set apart.
func (m *Modem) reopenName() string {
	if m.options.Reopen != m.options.Timeout {
		return ""
	}
	return " (" + m.options.TimeoutName + ")"
}
