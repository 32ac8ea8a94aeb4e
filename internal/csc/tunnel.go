package csc

import (
	"crypto/tls"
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

func (s *Server) tunnel(w http.ResponseWriter) {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	_, _ = conn.Write([]byte("HTTP/1.1 200 OK\r\n\r\n")) // a failure shows in the handshake
	select {
	case s.tunnels.conns <- tls.Server(conn, s.tls):
	case <-s.tunnels.closed:
		_ = conn.Close()
	}
}
