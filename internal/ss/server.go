// Package ss is the system simulator: the IMS core and the MCX servers.
// It answers as a network would and reports what came. Judging is left to the cases.
package ss

import (
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// SCSCF is the host of the Service-Route, as TS 36.579-1 5.5.2.17.1.2 fixes it. It is never resolved.
const SCSCF = "scscf.3gpp.org"

const allowed = "INVITE, ACK, BYE, CANCEL, UPDATE, REGISTER, MESSAGE, SUBSCRIBE, PUBLISH, OPTIONS"

// Listener hears what the SS has dealt with. Its methods must not block.
type Listener interface {
	// Registered is called for a new registration, not for its refreshes.
	Registered(*Server, Binding)
	Arrived(Arrival)
}

// Server is the SS of one bench.
type Server struct {
	settings *settings.Settings
	clock    clock.Clock
	record   *record.Recorder
	listener Listener
	endpoint *sipstack.Endpoint

	// state is held while a message, a timer or a case's order is dealt with. It guards calls,
	// subscriptions and all that is in them.
	state         sync.Mutex
	calls         []*Call
	subscriptions []*Subscription
	held          []*sipstack.Incoming // requests that wait for a step to answer them

	mu       sync.Mutex // taken after state
	bindings map[sipmsg.URI]Binding
	nonces   []*nonce
	refusal  string // why the last REGISTER was refused
}

// Start listens on ims.listen.
func Start(s *settings.Settings, c clock.Clock, r *record.Recorder, listener Listener) (*Server, error) {
	server := &Server{settings: s, clock: c, record: r, listener: listener, bindings: map[sipmsg.URI]Binding{}}
	server.state.Lock() // requests wait until the endpoint is set
	defer server.state.Unlock()
	var err error
	server.endpoint, err = sipstack.Listen(sipstack.Config{
		Listen: s.IMS.Listen.AddrPort, Clock: c,
		OnPacket: server.trace, OnRequest: server.handle, OnUnusable: server.unusable,
	})
	if err != nil {
		return nil, fmt.Errorf("the SS cannot listen on %s: %w; ims.listen must be an address of this PC that no other program uses", s.IMS.Listen, err)
	}
	return server, nil
}

// Close stops listening.
func (s *Server) Close() {
	s.Clear()
	s.endpoint.Close()
}

// Clear ends every call and subscription, and declines the requests that no step has answered.
func (s *Server) Clear() {
	s.state.Lock()
	defer s.state.Unlock()
	for _, in := range s.held {
		Arrival{incoming: in}.Decline()
	}
	for _, c := range slices.Clone(s.calls) {
		c.abort()
	}
	s.held, s.subscriptions = nil, nil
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

// AddrFor is the address of the P-CSCF as a client reaches it.
func (s *Server) AddrFor(client netip.AddrPort) netip.AddrPort { return s.endpoint.AddrFor(client) }

// PSI is the public service identity of the MC server (tsc_MCPTT_PublicServiceId_A of TS 36.579-5).
func (s *Server) PSI(service mc.Service) string {
	return fmt.Sprintf("sip:%s-server-A@%s", service, s.settings.MCX.Domain)
}

// ParticipatingPSI is the identity of the function that configures location reporting.
func (s *Server) ParticipatingPSI(service mc.Service) string {
	return fmt.Sprintf("sip:participating-%s-function-A@%s", service, s.settings.MCX.Domain)
}

// SessionURI is the identity of a group session, and the SS's Contact in it (tsc_MCVideo_SessionId).
func (s *Server) SessionURI() string {
	return "sip:mcvideo-session-A@cf." + string(s.settings.MCX.Domain)
}

// Key opens what the sender of a message encrypted.
func (s *Server) Key(a Arrival, service mc.Service) *xmlenc.Key { return s.readingKey(a.user, service) }

// readingKey opens what a user encrypted, even where the bench does not ask for encryption.
func (s *Server) readingKey(u settings.User, service mc.Service) *xmlenc.Key {
	csk := s.settings.MCX.CSK
	return xmlenc.NewKey(xmlenc.CSK{ID: csk.ID, Key: csk.Key}, u.ServiceID(service))
}

func (s *Server) writingKey(u settings.User, service mc.Service) *xmlenc.Key {
	if !s.settings.MCX.EncryptXML {
		return nil
	}
	return s.readingKey(u, service)
}

func (s *Server) trace(p sipstack.Packet) {
	packet := &record.Packet{Sent: p.Sent, Transport: string(p.Peer.Transport), Local: p.Local.String(), Remote: p.Peer.Addr.String()}
	packet.SetData(p.Data)
	s.record.Add(record.Event{Time: p.At, SIP: packet})
}

func (s *Server) unusable(p sipstack.Packet, err error) {
	end := slices.IndexFunc(p.Data, func(c byte) bool { return c == '\r' || c == '\n' })
	if end < 0 {
		end = len(p.Data)
	}
	s.arrived(Arrival{At: p.At, Source: p.Peer, Problem: err, firstLine: string(p.Data[:end])})
}

func (s *Server) arrived(a Arrival) {
	if a.Report != nil || a.Problem != nil {
		s.record.Notef("from %s: %s", a.Source.Addr, a)
	}
	s.listener.Arrived(a)
}
