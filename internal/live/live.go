// Package live serves a page that shows a run as it goes, and puts the MMI's questions to whoever has it open.
package live

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"time"
)

// Config is where the page is served.
type Config struct {
	// Listen is HOST:PORT. Without a host it is on loopback.
	Listen string
	// Token must be in every request. Beyond loopback an empty one is replaced by a random one.
	Token string
	// MMITimeout is how long a question waits for its answer.
	MMITimeout time.Duration
}

// Page is a record.Sink. It never makes the run wait for a browser.
type Page struct {
	config  Config
	host    string // as the user named it
	address netip.AddrPort
	server  *http.Server
	closing context.CancelFunc
	closed  <-chan struct{}

	mu      sync.Mutex
	state   state
	changed chan struct{} // closed and replaced at each change
}

// Start serves the page until Close.
func Start(config Config) (*Page, error) {
	if !strings.Contains(config.Listen, ":") {
		config.Listen = ":" + config.Listen
	}
	host, port, err := net.SplitHostPort(config.Listen)
	if err != nil {
		return nil, fmt.Errorf("the live page wants PORT or HOST:PORT: %w", err)
	}
	host = cmp.Or(host, "127.0.0.1")
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("the live page cannot listen on PORT or HOST:PORT: %w", err)
	}
	p := newPage(config, host, listener.Addr().(*net.TCPAddr).AddrPort())
	go func() { _ = p.server.Serve(listener) }()
	return p, nil
}

func newPage(config Config, host string, address netip.AddrPort) *Page {
	if config.Token == "" && !address.Addr().IsLoopback() {
		config.Token = rand.Text()
	}
	ctx, cancel := context.WithCancel(context.Background())
	p := &Page{config: config, host: host, address: address, closing: cancel, closed: ctx.Done(), changed: make(chan struct{})}
	p.server = &http.Server{Handler: p.handler(), ReadHeaderTimeout: patience, IdleTimeout: time.Minute, MaxHeaderBytes: maxHeader, ErrorLog: log.New(io.Discard, "", 0)}
	return p
}

// URL is the page's address, with the token if there is one. It must stay out of the journal.
func (p *Page) URL() string {
	addr := p.address.Addr().Unmap()
	if addr.IsUnspecified() {
		addr = outward()
	}
	u := url.URL{Scheme: "http", Host: netip.AddrPortFrom(addr, p.address.Port()).String(), Path: "/"}
	if p.config.Token != "" {
		u.RawQuery = url.Values{"token": {p.config.Token}}.Encode()
	}
	return u.String()
}

// outward is this machine's first IPv4 address that a phone might reach.
func outward() netip.Addr {
	addrs, _ := net.InterfaceAddrs()
	for _, a := range addrs {
		if prefix, err := netip.ParsePrefix(a.String()); err == nil && prefix.Addr().Is4() && prefix.Addr().IsGlobalUnicast() {
			return prefix.Addr()
		}
	}
	return netip.AddrFrom4([4]byte{127, 0, 0, 1})
}

// Stopping reports whether somebody has asked the run to stop after this case.
func (p *Page) Stopping() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state.Stopping
}

// Close gives open pages a moment to learn how the run ended.
func (p *Page) Close() {
	p.closing()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = p.server.Shutdown(ctx)
	_ = p.server.Close()
}

func (p *Page) update(change func(*state)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change(&p.state)
	close(p.changed)
	p.changed = make(chan struct{})
}
