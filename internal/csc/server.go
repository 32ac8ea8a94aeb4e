package csc

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/netip"
	"runtime/debug"
	"sync"
	"time"

	"mcxbench/internal/certfile"
	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// Server is a Core that listens.
type Server struct {
	*Core
	record     *record.Recorder
	onExchange func(Exchange)
	tls        *tls.Config
	tunnels    *tunnels
	servers    []*http.Server
	running    sync.WaitGroup
}

// Start listens on the addresses of mcx.listen. onExchange must not block.
func Start(s *settings.Settings, c clock.Clock, r *record.Recorder, onExchange func(Exchange)) (*Server, error) {
	core, err := Open(s, c)
	if err != nil {
		return nil, err
	}
	server := &Server{Core: core, record: r, onExchange: onExchange, tunnels: newTunnels()}
	certificate, err := core.serverCertificate()
	if err != nil {
		return nil, err
	}
	if name := s.MCX.TLS.Certificate; name != "" {
		if err := certfile.CheckDates(certificate, time.Now()); err != nil {
			r.Warnf("mcx.tls.certificate: %s: %v; a client that checks the date will refuse it", name, err)
		}
	}
	server.tls = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	var start []func()
	for _, l := range []struct {
		name  string
		addr  *netip.AddrPort
		route router
	}{
		{"config", &core.Addresses.Config, core.routeConfig}, {"auth", &core.Addresses.Auth, core.routeAuth},
		{"token", &core.Addresses.Token, core.routeToken}, {"proxy", &core.Addresses.Proxy, core.routeProxy},
	} {
		tcp, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(*l.addr))
		if err != nil {
			for _, f := range start {
				f()
			}
			server.Close()
			return nil, fmt.Errorf("the SS cannot listen on %s: %w; mcx.listen.%s must be an address of this PC that no other program uses", l.addr, err, l.name)
		}
		*l.addr = netip.AddrPortFrom(l.addr.Addr(), tcp.Addr().(*net.TCPAddr).AddrPort().Port())
		var listener net.Listener = tcp
		if l.name != "config" {
			listener = tls.NewListener(tcp, server.tls)
		}
		start = append(start, func() { server.serve(listener, l.route, l.name == "proxy") })
	}
	for _, f := range start { // only now are all addresses known
		f()
	}
	server.serve(server.tunnels, core.routeProxy, false)
	return server, nil
}

func (s *Server) serve(l net.Listener, route router, tunnels bool) {
	server := &http.Server{
		ReadHeaderTimeout: time.Minute, IdleTimeout: 10 * time.Minute, MaxHeaderBytes: maxRequest, ErrorLog: log.New(handshakeLog{s}, "", 0),
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer s.containPanic()
			if tunnels && r.Method == http.MethodConnect {
				s.tunnel(w)
				return
			}
			s.handle(w, r, route)
		}),
	}
	s.servers = append(s.servers, server)
	s.running.Go(func() { _ = server.Serve(l) })
}

// ErrBug is the Problem of an exchange in which the servers themselves have failed.
var ErrBug = errors.New("a bug in mcxbench")

// containPanic keeps a bug of the servers from being taken for a refusal of the client.
func (s *Server) containPanic() {
	if cause := recover(); cause != nil {
		s.record.Notef("%s", debug.Stack())
		s.refused(Exchange{At: s.clock.Now(), Problem: fmt.Errorf("%w: %v", ErrBug, cause)})
	}
}

// handshakeLog hears what net/http keeps from handlers: above all, that a handset does not trust the certificate.
type handshakeLog struct{ *Server }

func (l handshakeLog) Write(line []byte) (int, error) {
	l.refused(Exchange{At: l.clock.Now(), Problem: fmt.Errorf("%.300s; has the handset got the CA from mcxbench provision?", bytes.TrimSpace(line))})
	return len(line), nil
}

// Close stops listening.
func (s *Server) Close() {
	for _, server := range s.servers {
		_ = server.Close()
	}
	s.running.Wait()
}
