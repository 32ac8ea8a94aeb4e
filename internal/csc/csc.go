// Package csc is the common services core of TS 23.280 as a client meets it over HTTP: the identity,
// key, configuration and group management servers. It serves and refuses as they would, and reports each request.
package csc

import (
	"bytes"
	"crypto/tls"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// The paths of TS 36.579-5 9.3.
const (
	InitialConfigPath = "/cms/initial-ue-config"
	AuthPath          = "/idms/auth"
	LoginPath         = "/idms/userauth"
	TokenPath         = "/idms/token"
	KMSPath           = "/keymanagement/identity/v1/"
)

// Addresses are those of the four listeners.
type Addresses struct{ Config, Auth, Token, Proxy netip.AddrPort }

// Core is what the servers know. It needs no listener.
type Core struct {
	*Keys
	Addresses Addresses

	settings *settings.Settings
	clock    clock.Clock
	own      map[document][]byte // the lab's

	mu    sync.Mutex
	group GroupState
	// logins are the authentication requests that wait for a password, by the client's address: the form has no field to tie them.
	logins map[netip.Addr]login
	codes  []login
}

// Open reads or makes the keys, and reads the lab's documents.
func Open(s *settings.Settings, c clock.Clock) (core *Core, err error) {
	l := s.MCX.Listen
	core = &Core{settings: s, clock: c, logins: map[netip.Addr]login{}, Addresses: Addresses{l.Config.AddrPort, l.Auth.AddrPort, l.Token.AddrPort, l.Proxy.AddrPort}}
	if core.own, err = readOwn(s.MCX.Documents); err != nil {
		return nil, err
	}
	if core.Keys, err = loadKeys(s); err != nil {
		return nil, err
	}
	return core, nil
}

func (c *Core) host(name string) string { return name + "." + string(c.settings.MCX.Domain) }

// CMS is the identity that a client subscribes to its configuration at.
func (c *Core) CMS() string { return "sip:" + c.host("cms") }

// GMS is tsc_MCX_GMSURI.
func (c *Core) GMS() string { return "sip:" + c.host("subscription-proxy.gms") }

// GMSHost is the identity that signs group keys.
func (c *Core) GMSHost() string { return c.host("gms") }

// CMSRoot is the XCAP root of the configuration documents.
func (c *Core) CMSRoot() string { return "http://" + c.host("xcap.cms") }

// GMSRoot is the XCAP root of the group documents.
func (c *Core) GMSRoot() string { return "http://" + c.host("xcap.gms") }

// InitialConfigURL is all that a client must be told of the servers.
func (c *Core) InitialConfigURL() string {
	return "http://" + c.Addresses.Config.String() + InitialConfigPath
}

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
