package instruments

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"time"
)

// stream is one TCP connection of any transport.
type stream struct {
	conn net.Conn
	in   *bufio.Reader
}

func newStream(conn net.Conn) stream { return stream{conn, bufio.NewReader(conn)} }

// watch makes the end of ctx interrupt the connection, until the returned function is called.
func (s stream) watch(ctx context.Context) func() bool {
	return context.AfterFunc(ctx, func() { _ = s.conn.SetDeadline(time.Unix(1, 0)) })
}

func (s stream) put(ctx context.Context, data []byte) error {
	defer s.watch(ctx)()
	_, err := s.conn.Write(data)
	return dropped(ctx, err)
}

func (s stream) take(ctx context.Context, n int) ([]byte, error) {
	defer s.watch(ctx)()
	data := make([]byte, n)
	_, err := io.ReadFull(s.in, data)
	return data, dropped(ctx, err)
}

func dropped(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ErrTimeout
	}
	return fmt.Errorf("%w: %w", errDropped, err)
}

func (s stream) stale() bool { return s.in.Buffered() > 0 }

func (s stream) close() error { return s.conn.Close() }

// socket is the raw TCP transport: LF ends a message in both directions.
type socket struct{ stream }

func openSocket(ctx context.Context, dial dialer, e endpoint) (transport, error) {
	conn, err := dial(ctx, e.port)
	if err != nil {
		return nil, err
	}
	return newSocket(conn), nil
}

func newSocket(conn net.Conn) socket { return socket{newStream(conn)} }

func (s socket) write(ctx context.Context, message []byte) error {
	return s.put(ctx, terminated(message))
}

func (s socket) read(ctx context.Context) ([]byte, error) {
	defer s.watch(ctx)()
	return readAnswer(s.in)
}

// clear does nothing: a raw socket has no device clear, only the new connection.
func (s socket) clear(context.Context) error { return nil }
