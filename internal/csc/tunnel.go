package csc

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"sync"
)

// tunnels is a listener for the connections that clients open through the proxy with CONNECT.
// Whatever host they name, they reach the SS itself.
type tunnels struct {
	conns  chan net.Conn
	closed chan struct{}
	close  func()
}

func newTunnels() *tunnels {
	t := &tunnels{conns: make(chan net.Conn), closed: make(chan struct{})}
	t.close = sync.OnceFunc(func() { close(t.closed) })
	return t
}

func (t *tunnels) Accept() (net.Conn, error) {
	select {
	case conn := <-t.conns:
		return conn, nil
	case <-t.closed:
		return nil, net.ErrClosed
	}
}

func (t *tunnels) Close() error { t.close(); return nil }

func (t *tunnels) Addr() net.Addr { return &net.TCPAddr{} }

// hijacked is a connection of which net/http may have read more than the CONNECT.
type hijacked struct {
	net.Conn
	in io.Reader
}

func (c hijacked) Read(p []byte) (int, error) { return c.in.Read(p) }

func (s *Server) tunnel(w http.ResponseWriter) {
	conn, buffer, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	_, _ = conn.Write([]byte("HTTP/1.1 200 OK\r\n\r\n")) // a failure shows in the handshake
	in := io.MultiReader(io.LimitReader(buffer, int64(buffer.Reader.Buffered())), conn)
	select {
	case s.tunnels.conns <- tls.Server(hijacked{conn, in}, s.tls):
	case <-s.tunnels.closed:
		_ = conn.Close()
	}
}
