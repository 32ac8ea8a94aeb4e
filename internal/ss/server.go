// Package ss is the system simulator: the IMS core and the MCX servers.
// It answers as a network would and reports what came. Judging is left to the cases.
package ss

import (
	"errors"
	"fmt"
	"net/netip"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/csc"
	"mcxbench/internal/ipsec"
	"mcxbench/internal/record"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

const allowed = "INVITE, ACK, BYE, CANCEL, UPDATE, REGISTER, MESSAGE, SUBSCRIBE, PUBLISH, REFER, OPTIONS"

// Listener hears what the SS has dealt with. Its methods must not block.
type Listener interface {
	// Registered is called for a REGISTER with a new Call-ID, since its client may have restarted.
	Registered(*Server, Binding)
	// Arrived is called for what a case must judge.
	Arrived(Arrival)
	Served(*Served)
	// Changed is called when a Notification has ended, or a pre-established session has an ACK or a new offer.
	Changed()
}

// Server is the SS of one bench.
type Server struct {
	// Core is nil unless mcx.bootstrap is full.
	Core *csc.Server

	settings *settings.Settings
	clock    clock.Clock
	record   *record.Recorder
	listener Listener
	reveal   bool
	// protected is nil unless ims.auth is aka.
	endpoint, protected *sipstack.Endpoint

	// state is held while a message, a timer or a case's order is dealt with. It guards calls,
	// subscriptions and all that is in them.
	state         sync.Mutex
	calls         []*Call
	subscriptions []*Subscription
	held          []*sipstack.Incoming // requests that wait for a step to answer them
	released      []string             // the Call-IDs of the calls that the client has ended
	accounts      map[accountKey]*account
	otherStacks   []*otherStack
	challenges    []*challenge
	trails        []*trail
	sqn           uint64
	// publishedConference is that of SetPublishedConference.
	publishedConference bool

	mu       sync.Mutex // taken after state
	bindings map[sipmsg.URI]Binding
	nonces   []*nonce
	imsi     settings.IMSI
	// refusal and bystander are for LastRefusal.
	refusal, bystander string
	keys               map[settings.URI]keyring // of the services that each user is authorised for
	recent             []*xmlenc.Key
	watcher            func(Progress)
	failure            error
}

// Config makes a Server.
type Config struct {
	Settings *settings.Settings
	Clock    clock.Clock
	Record   *record.Recorder
	Listener Listener
	// Reveal records each SIP message decrypted too, which delays its answer.
	Reveal bool
}

// Start listens on ims.listen, and on whatever else the settings need.
func Start(c Config) (*Server, error) {
	server := &Server{settings: c.Settings, clock: c.Clock, record: c.Record, listener: c.Listener, reveal: c.Reveal, bindings: map[sipmsg.URI]Binding{}, keys: map[settings.URI]keyring{}}
	server.accounts, server.imsi = map[accountKey]*account{}, c.Settings.USIM.IMSI
	server.state.Lock() // requests wait until all is set
	err := server.listen()
	server.state.Unlock()
	if err != nil {
		server.Close()
		return nil, err
	}
	return server, nil
}

func (s *Server) listen() (err error) {
	ims := s.settings.IMS
	config := sipstack.Config{
		Listen: ims.Listen.AddrPort, Clock: s.clock,
		OnPacket: s.trace, OnRequest: s.handle, OnUnusable: s.unusable, OnUpkeep: s.upkeep, OnPanic: s.panicked,
	}
	if s.endpoint, err = sipstack.Listen(config); err != nil {
		return fmt.Errorf("the SS cannot listen on %s: %w; ims.listen must be an address of this PC that no other program uses", ims.Listen, err)
	}
	if ims.Auth == settings.AKA {
		config.Listen, config.Protected = netip.AddrPortFrom(ims.Listen.Addr(), ims.PortS), &sipstack.Protected{ClientPort: ims.PortC, ESP: ims.IPsec}
		if s.protected, err = sipstack.Listen(config); err != nil {
			return fmt.Errorf("the SS cannot open its protected ports: %w; see ims.port_c and ims.port_s", err)
		}
	}
	if ims.IPsec {
		if err = Check(s.settings); err != nil {
			return err
		}
		if err = ipsec.Sweep(ims.Listen.Addr(), s.protected.Addr().Port()); err != nil {
			return fmt.Errorf("ims.ipsec: %w", err)
		}
	}
	if s.settings.MCX.Bootstrap != settings.Full {
		s.presharedKeys()
		return nil
	}
	s.Core, err = csc.Start(s.settings, s.clock, s.record, func(x csc.Exchange) {
		if errors.Is(x.Problem, csc.ErrBug) {
			s.fail(x.Problem)
		} else {
			s.reportHTTP(x)
		}
	})
	return err
}

// Check refuses settings that this PC cannot serve.
func Check(s *settings.Settings) error {
	if s.IMS.IPsec {
		if err := ipsec.Check(); err != nil {
			return fmt.Errorf("ims.ipsec: %w; or set it to false, if the client can do without", err)
		}
	}
	return nil
}

// Close stops listening, and removes the security associations.
func (s *Server) Close() {
	s.Clear()
	for _, e := range []*sipstack.Endpoint{s.endpoint, s.protected} {
		if e != nil {
			e.Close()
		}
	}
	if s.Core != nil {
		s.Core.Close()
	}
	s.state.Lock()
	defer s.state.Unlock()
	for _, c := range slices.Clone(s.calls) {
		c.session.End()
	}
	s.dropSubscriptions(func(*Subscription) bool { return true })
	s.dropChallenges(func(*challenge) bool { return true })
}

// panicked makes a bug of the SS an error of the case, so that it does not end the night.
func (s *Server) panicked(cause error) {
	s.record.Notef("%s", debug.Stack())
	s.fail(fmt.Errorf("a bug in mcxbench: %w", cause))
}

func (s *Server) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failure = err
}

// Failure returns, once, what the SS itself could not do. The handset is not to blame for what followed.
func (s *Server) Failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.failure
	s.failure = nil
	return err
}

// Clear ends every call, declines the requests that no step has answered, and drops the groups that the client has made.
// What the client holds outside a call stays as long as its registration.
func (s *Server) Clear() {
	s.state.Lock()
	defer s.state.Unlock()
	for _, in := range s.held {
		Arrival{incoming: in}.Decline()
	}
	s.dropSubscriptions(func(sub *Subscription) bool { return sub.topic == Conference })
	for _, c := range slices.Clone(s.calls) {
		if !c.isPreEstablished() {
			c.session.Abort()
		}
	}
	s.held, s.released = nil, nil
	if s.Core != nil {
		s.Core.ForgetGroups()
	}
	s.disownLeftovers()
}

// disownLeftovers keeps half a message of one attempt from being held against the next.
func (s *Server) disownLeftovers() {
	for _, e := range []*sipstack.Endpoint{s.endpoint, s.protected} {
		if e != nil {
			e.DisownLeftovers()
		}
	}
}

// after runs f under the state lock.
func (s *Server) after(d time.Duration, f func()) clock.Timer {
	return s.clock.AfterFunc(d, func() {
		s.state.Lock()
		defer s.state.Unlock()
		f()
	})
}

// Addr is the address that the SS listens on.
func (s *Server) Addr() netip.AddrPort { return s.endpoint.Addr() }

// PCSCF is the address that a registered client must send to.
func (s *Server) PCSCF(b Binding) netip.AddrPort {
	if b.Agreement != nil {
		return s.protected.AddrFor(b.Source.Addr)
	}
	return s.AddrFor(b.Source.Addr)
}

// pcscf is the SS's own entry in a Record-Route.
func (s *Server) pcscf(b Binding) string { return fmt.Sprintf("<sip:%s;lr>", s.PCSCF(b)) }

// AddrFor is the unprotected address of the P-CSCF as a client reaches it.
func (s *Server) AddrFor(client netip.AddrPort) netip.AddrPort { return s.endpoint.AddrFor(client) }

// PSI is the public service identity of an MC server.
func (s *Server) PSI(service mc.Service) string {
	return s.settings.PSI(service)
}

// ParticipatingPSI is the identity of the function that configures location reporting.
func (s *Server) ParticipatingPSI(service mc.Service) string {
	return s.settings.ParticipatingPSI(service)
}

func (s *Server) arrived(a Arrival) {
	if a.Report != nil || a.Problem != nil {
		s.record.Notef("from %s: %s", a.Source.Addr, a)
	}
	s.listener.Arrived(a)
}
