// Package ss is the system simulator: the IMS registrar and the MCX participating function.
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
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// SCSCF is the host of the Service-Route, as TS 36.579-1 5.5.2.17.1.2 fixes it. It is never resolved.
const SCSCF = "scscf.3gpp.org"

const allowed = "REGISTER, MESSAGE, OPTIONS"

// Arrival is a message that a case must judge. Retransmissions, keep-alives and the upkeep of a
// registration are answered and never become one.
type Arrival struct {
	At     time.Time
	Source sipstack.Peer
	// Request is nil if the message could not be read.
	Request *sipmsg.Message
	// Sender is the registered identity that the request came from, or "".
	Sender string
	// Problem is why the SS could not read or accept it, or nil.
	Problem error

	Parts   sipmsg.Parts
	Service mc.Service // of the report
	Report  *location.Report

	firstLine string
}

func (a Arrival) String() string {
	text := fmt.Sprintf("unreadable SIP message %.60q", a.firstLine)
	switch {
	case a.Report != nil:
		text = a.Service.Name() + " " + a.Report.String()
	case a.Request != nil:
		text = fmt.Sprintf("%.100s", a.Request)
	}
	if a.Problem != nil {
		text += fmt.Sprintf(" (%.400s)", a.Problem)
	}
	return text
}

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

	mu       sync.Mutex
	bindings map[sipmsg.URI]Binding
	nonces   []*nonce
	refusal  string // why the last REGISTER was refused
}

// Start listens on ims.listen.
func Start(s *settings.Settings, c clock.Clock, r *record.Recorder, listener Listener) (*Server, error) {
	server := &Server{settings: s, clock: c, record: r, listener: listener, bindings: map[sipmsg.URI]Binding{}}
	server.mu.Lock() // requests wait until the endpoint is set
	defer server.mu.Unlock()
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
func (s *Server) Close() { s.endpoint.Close() }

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
	s.record.Notef("from %s: %s", a.Source.Addr, a)
	s.listener.Arrived(a)
}

// refusal is a problem with a request, and the response that says so.
type refusal struct {
	status  int
	reason  string
	headers []sipmsg.Header
	cause   error
}

func refuse(status int, reason, format string, args ...any) *refusal {
	return &refusal{status: status, reason: reason, cause: fmt.Errorf(format, args...)}
}

func (r *refusal) with(name, value string) *refusal {
	r.headers = append(r.headers, sipmsg.Header{Name: name, Value: value})
	return r
}

func (r *refusal) Error() string { return fmt.Sprintf("%v; answered %d", r.cause, r.status) }

func (s *Server) answer(in *sipstack.Incoming, status int, reason string, headers ...sipmsg.Header) {
	response := in.Request.Response(status, reason)
	response.Headers = append(response.Headers, headers...)
	s.respond(in, response)
}

func (s *Server) respond(in *sipstack.Incoming, response *sipmsg.Message) {
	if err := in.Respond(response); err != nil {
		s.record.Notef("the %s was not delivered: %v", response, err)
	}
}

func (s *Server) handle(in *sipstack.Incoming) {
	m := in.Request
	sender, registered := s.sender(in)
	arrival := Arrival{At: in.Packet.At, Source: in.Packet.Peer, Request: m, Sender: string(sender.User.IMPU)}
	var refused *refusal
	switch {
	case m.Method == "ACK": // of a refusal
		return
	case m.Method == "OPTIONS":
		s.answer(in, 200, "OK", sipmsg.Header{Name: "Allow", Value: allowed})
		return
	case m.Method == "REGISTER":
		s.register(in, arrival)
		return
	case m.Method == "SUBSCRIBE" && m.Value("Event").Main == "reg": // every IMS client asks (TS 24.229 5.1.1.3)
		s.answer(in, 489, "Bad Event")
		return
	case m.Method != "MESSAGE":
		refused = refuse(405, "Method Not Allowed", "the SS has no use for %.20q", m.Method).with("Allow", allowed)
	case !registered:
		refused = refuse(403, "Forbidden", "%.100q is not registered from %s", m.Value("From").URI(), arrival.Source.Addr.Addr())
	default:
		refused = s.message(in, sender, &arrival)
	}
	if refused != nil {
		arrival.Problem = refused
		s.answer(in, refused.status, refused.reason, refused.headers...)
	}
	s.arrived(arrival)
}
