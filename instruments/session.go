// Package instruments talks SCPI to an instrument on the LAN, over a raw socket, HiSLIP or VXI-11.
//
//	s, err := instruments.Open(ctx, "TCPIP::192.0.2.10::5025::SOCKET", instruments.Options{})
//	...
//	id, err := s.Query(ctx, "*IDN?")
//
// Time-outs here run on the wall clock, on a virtual bench too.
package instruments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// maxErrors bounds the reading of an error queue that never empties.
const maxErrors = 32

// These errors follow from a read that timed out, and are not its cause (SCPI-99 volume 2, 21.8.12).
const (
	queryInterrupted  = -410
	queryUnterminated = -420
)

// ErrTimeout means that the instrument did not answer.
var ErrTimeout = errors.New("no answer")

// Options tune a Session. The zero value works.
type Options struct {
	Timeout time.Duration // for one answer; default 10 s
	// OnLine sees every message in both directions, with secrets and binary blocks left out.
	OnLine func(Line)
}

// Line is one message to or from the instrument.
type Line struct {
	Sent      bool
	Text      string
	RoundTrip time.Duration // of the query that an answer ends
}

// Clock is the time on which a driver waits for its instrument to reach a state. Nil is the wall clock.
type Clock interface {
	Now() time.Time
	Sleep(ctx context.Context, d time.Duration) error
}

// transport carries whole messages. After any error it is closed and never used again.
type transport interface {
	write(ctx context.Context, message []byte) error
	read(ctx context.Context) ([]byte, error)
	// stale reports whether something has come that nobody asked for.
	stale() bool
	// clear has the instrument drop its unread input and output.
	clear(ctx context.Context) error
	close() error
}

// Session is a connection to one instrument, made again when it breaks. It serves one goroutine at a time.
type Session struct {
	resource string
	options  Options
	dial     func(context.Context) (transport, error)
	conn     transport
	secrets  []string
	// unsettled is set while the instrument may hold half a message or an unread answer.
	unsettled bool
	// served is set once the instrument has answered on this connection, or has kept it open to a time-out.
	served bool
	// restUntil is the end of the time in which the instrument may turn a new connection away.
	restUntil time.Time
}

// Open connects to a VISA resource. It sends no command.
func Open(ctx context.Context, resource string, options Options) (*Session, error) {
	e, err := parseResource(resource)
	if err != nil {
		return nil, err
	}
	s := newSession(resource, options, func(ctx context.Context) (transport, error) { return e.open(ctx, e.dialTCP) })
	s.allowRest(firstRest)
	if err := s.connect(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", resource, err)
	}
	return s, nil
}

func newSession(resource string, options Options, dial func(context.Context) (transport, error)) *Session {
	options.Timeout = cmp.Or(options.Timeout, 10*time.Second)
	if options.OnLine == nil {
		options.OnLine = func(Line) {}
	}
	return &Session{resource: resource, options: options, dial: dial}
}

// Close ends the connection.
func (s *Session) Close() error {
	if s.conn == nil {
		return nil
	}
	conn := s.conn
	if s.served {
		s.allowRest(laterRest)
	}
	s.conn, s.served = nil, false
	return conn.close()
}

// Hide keeps a value, such as a key, out of OnLine and of errors. Instruments quote the commands that they refuse.
func (s *Session) Hide(secret string) {
	s.secrets = append(s.secrets, strings.ToUpper(secret), strings.ToLower(secret))
}

// Hidden returns text without the values given to Hide.
func (s *Session) Hidden(text string) string {
	for _, secret := range s.secrets {
		// From the first eight characters on, since an instrument may cut its quotation short.
		for start := secret[:min(len(secret), 8)]; start != "" && strings.Contains(text, start); {
			at := strings.Index(text, start)
			n := len(start)
			for n < len(secret) && at+n < len(text) && text[at+n] == secret[n] {
				n++
			}
			text = text[:at] + "…" + text[at+n:]
		}
	}
	return text
}

// Send writes a command and nothing else.
func (s *Session) Send(ctx context.Context, command string) error {
	return s.explain(command, s.write(ctx, command, nil))
}

// Set writes a command and reads the error queue. What the queue held comes back as an *Error.
func (s *Session) Set(ctx context.Context, command string) error {
	return s.SetBlock(ctx, command, nil)
}

// SetBlock is Set with a definite-length block appended to the command, unless block is nil.
func (s *Session) SetBlock(ctx context.Context, command string, block []byte) error {
	return s.explain(command, s.again(ctx, func() error {
		if err := s.write(ctx, command, block); err != nil {
			return err
		}
		return s.readErrors(ctx)
	}))
}

// Query writes a query and returns the answer without its terminator. An answer that is one binary
// block comes back as its payload. After a time-out the connection is made again and the device
// is cleared, so that the late answer is never read, and the error queue is asked why.
func (s *Session) Query(ctx context.Context, query string) (string, error) {
	var answer string
	err := s.again(ctx, func() (err error) {
		answer, err = s.ask(ctx, query, s.options.Timeout)
		return err
	})
	if errors.Is(err, ErrTimeout) {
		var queued *Error
		why := s.again(ctx, func() error { return s.readErrors(ctx) })
		if errors.As(why, &queued) && queued.Code != queryInterrupted && queued.Code != queryUnterminated {
			err = queued
		}
	}
	return answer, s.explain(query, err)
}

// Complete writes a command that takes long, waits up to limit for *OPC?, and reads the error queue.
func (s *Session) Complete(ctx context.Context, command string, limit time.Duration) error {
	return s.explain(command, s.again(ctx, func() error {
		if err := s.write(ctx, command, nil); err != nil {
			return err
		}
		answer, err := s.ask(ctx, "*OPC?", limit)
		if err != nil {
			return err
		}
		if strings.Trim(answer, "+ ") != "1" {
			return fmt.Errorf("*OPC? gave %q, not 1", answer)
		}
		return s.readErrors(ctx)
	}))
}

// errDropped marks a connection that the other side ended.
var errDropped = errors.New("the instrument dropped the connection")

// again repeats an exchange if a connection that had been idle turns out to be gone.
func (s *Session) again(ctx context.Context, exchange func() error) error {
	if s.conn != nil {
		if err := exchange(); !errors.Is(err, errDropped) || ctx.Err() != nil {
			return err
		}
	}
	// A connection that is taken and ended at once is turned away too. One that has answered is not.
	restUntil := s.restUntil
	return s.whileResting(ctx, func(err error) bool {
		return errors.Is(err, errDropped) && s.restUntil.Equal(restUntil)
	}, exchange)
}

func (s *Session) explain(command string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s at %s: %w", s.Hidden(command), s.resource, err)
}

func (s *Session) connect(ctx context.Context) error {
	if s.conn != nil {
		if !s.conn.stale() {
			return nil
		}
		s.abandon()
	}
	var conn transport
	err := s.whileResting(ctx, turnedAway, func() (err error) {
		limited, cancel := context.WithTimeout(ctx, s.options.Timeout)
		defer cancel()
		conn, err = s.dial(limited)
		return err
	})
	if err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("cannot connect: %w", err))
	}
	s.conn = conn
	if s.unsettled {
		if err := s.within(ctx, s.options.Timeout, conn.clear); err != nil {
			return fmt.Errorf("device clear: %w", err)
		}
		s.unsettled = false
	}
	return nil
}

// abandon ends a connection that is out of step. The next one begins with a device clear.
func (s *Session) abandon() {
	_ = s.Close()
	s.unsettled = true
}

func (s *Session) write(ctx context.Context, command string, block []byte) error {
	if err := CheckCommand(command); err != nil {
		return err
	}
	if err := s.connect(ctx); err != nil {
		return err
	}
	message, shown := []byte(command), s.Hidden(command)
	if block != nil {
		length := strconv.Itoa(len(block))
		message = append(fmt.Appendf(message, "#%d%s", len(length), length), block...)
		shown += "[block of " + length + " bytes]"
	}
	s.options.OnLine(Line{Sent: true, Text: shown})
	return s.within(ctx, s.options.Timeout, func(ctx context.Context) error { return s.conn.write(ctx, message) })
}

func (s *Session) ask(ctx context.Context, query string, limit time.Duration) (string, error) {
	start := time.Now()
	if err := s.write(ctx, query, nil); err != nil {
		return "", err
	}
	var message []byte
	err := s.within(ctx, limit, func(ctx context.Context) (err error) {
		message, err = s.conn.read(ctx)
		return err
	})
	if err != nil {
		return "", err
	}
	s.served = true
	line := Line{Text: s.Hidden(string(message)), RoundTrip: time.Since(start)}
	if payload, ok := wholeBlock(message); ok {
		message, line.Text = payload, fmt.Sprintf("[block of %d bytes]", len(payload))
	}
	s.options.OnLine(line)
	return string(message), nil
}

// within drops the connection on any failure, since it may have stopped inside a message.
func (s *Session) within(ctx context.Context, limit time.Duration, io func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := io(limited)
	if err == nil {
		return nil
	}
	late := limited.Err() != nil || errors.Is(err, ErrTimeout)
	s.served = s.served || late
	s.abandon()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case late:
		return fmt.Errorf("%w within %v; check whether the instrument hangs or shows a dialog", ErrTimeout, limit)
	}
	return err
}

// readErrors empties the error queue. The first entry is the cause; the rest are appended to its text.
func (s *Session) readErrors(ctx context.Context) error {
	var first *Error
	for range maxErrors {
		answer, err := s.ask(ctx, "SYSTem:ERRor?", s.options.Timeout)
		if err != nil {
			return err
		}
		entry, err := parseError(s.Hidden(answer))
		switch {
		case err != nil:
			s.abandon() // an answer to something else, so the connection is out of step
			return err
		case entry.Code == 0 && first == nil:
			return nil
		case entry.Code == 0:
			return first
		case first == nil:
			first = &entry
		case !strings.Contains(first.Text, entry.Text):
			first.Text += fmt.Sprintf("; then %d, %s", entry.Code, entry.Text)
		}
	}
	return first
}
