package ss

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
)

// isForMCX tells a request of an MCX client from the VoLTE, voicemail and SMS that share its registration.
// One sign is enough, so that a client that gets the others wrong is still judged.
func (s *Server) isForMCX(m *sipmsg.Message) bool {
	if s.isServer(m.URI) || s.holdsCallID(m.Get("Call-ID")) {
		return true
	}
	return namedService(m) != ""
}

// namedService is the first service that a request names in a header or by a body, or "".
func namedService(m *sipmsg.Message) mc.Service {
	for _, service := range mc.Services {
		asksFor := func(v sipmsg.Value) bool { return hasTagOf(service, v) }
		if m.Lists("P-Preferred-Service", service.ICSI()) ||
			slices.ContainsFunc(m.Values("Accept-Contact"), asksFor) ||
			hasBodyOf(service, m) {
			return service
		}
	}
	return ""
}

// sessionService is the service that a session identity belongs to, or "".
func (s *Server) sessionService(uri string) mc.Service {
	if c := s.callAt(uri); c != nil {
		return c.service
	}
	for _, service := range mc.Services {
		if sipmsg.SameURI(uri, s.SessionURI(service)) {
			return service
		}
	}
	return ""
}

func hasTagOf(service mc.Service, v sipmsg.Value) bool {
	return v.Has(service.MediaTag()) || v.Lists(mc.ICSITag, service.ICSI())
}

// hasBodyOf looks at the octets, so it finds a part of a body that cannot be read too.
func hasBodyOf(service mc.Service, m *sipmsg.Message) bool {
	return slices.ContainsFunc([]string{service.InfoType(), service.LocationType()}, func(mediaType string) bool {
		return strings.EqualFold(m.Value("Content-Type").Main, mediaType) || bytes.Contains(m.Body, []byte(mediaType))
	})
}

func (s *Server) isServer(uri string) bool {
	if s.sessionService(uri) != "" {
		return true
	}
	servers := []string{s.preEstablishedURI()}
	if s.Core != nil {
		servers = append(servers, s.Core.CMS(), s.Core.GMS())
	}
	return s.serviceAt(uri) != "" || slices.ContainsFunc(servers, func(server string) bool { return sipmsg.SameURI(uri, server) })
}

// holdsCallID reports whether a call or a subscription of an MCX client has that Call-ID.
func (s *Server) holdsCallID(callID string) bool {
	hasIt := func(c *Call) bool {
		dialog := c.session.Dialog()
		return dialog.Dialog != nil && dialog.CallID == callID
	}
	return slices.ContainsFunc(s.calls, hasIt) ||
		slices.ContainsFunc(s.subscriptions, func(sub *Subscription) bool { return sub.other == nil && sub.dialog.CallID == callID })
}

// sentBy reports whether a packet has left the SIP stack that made a registration.
// via is nil if the packet has none that can be read.
func (b Binding) sentBy(source sipstack.Peer, via *sipmsg.Via) bool {
	if source.Addr.Addr() != b.Source.Addr.Addr() {
		return false
	}
	contact, _ := sipmsg.ParseURI(b.Contact.URI())
	ports := []uint16{b.Source.Addr.Port(), uint16(cmp.Or(contact.Port, 5060))}
	if g := b.Agreement; g != nil {
		ports = append(ports, g.Remote.PortC, g.Remote.PortS)
	}
	return slices.Contains(ports, source.Addr.Port()) || via != nil && slices.Contains(ports, cmp.Or(via.Port, 5060))
}

func (b Binding) sent(in *sipstack.Incoming) bool {
	via, _ := in.Request.TopVia()
	return b.sentBy(in.Packet.Peer, &via)
}

// serveForeign answers a request from a registered stack that is for no MC service. other is nil
// where that stack is the MCX client's too.
func (s *Server) serveForeign(a *Arrival, other *otherStack) *refusal {
	m := a.Request
	switch {
	case m.Method == "ACK":
		return errDone
	case m.Method == "CANCEL" && a.incoming.HasInvite():
		s.answer(a.incoming, 200, "OK")
		return errDone
	case m.Method == "SUBSCRIBE" && m.Value("Event").Main == reginfo.Event:
		return s.subscribeRegistration(a, other)
	case m.Method == "MESSAGE" && other == nil:
		if target, refused := s.target(a); refused == nil && target != nil {
			return s.passOn(a, *target)
		}
	}
	return s.turnAway(*a, foreignRefusal(m))
}

func foreignRefusal(m *sipmsg.Message) *refusal {
	const cause = "it names neither MCPTT nor MCVideo"
	switch {
	case inDialog(m) || m.Method == "CANCEL":
		return noDialog(errors.New(cause))
	case m.Method == "SUBSCRIBE" || m.Method == "PUBLISH":
		return badEvent(errors.New(cause))
	case m.Method == "MESSAGE":
		return refuse(415, "Unsupported Media Type", cause)
	}
	return refuse(403, "Forbidden", cause)
}

// turnAway refuses and notes a request that is not the MCX client's.
func (s *Server) turnAway(a Arrival, r *refusal) *refusal {
	if a.Request.Method != "ACK" {
		s.deny(a.incoming, r)
		a.Problem = r
		s.noteForeign(a, !s.isOfOtherService(a.Request))
	}
	return errDone
}

func (s *Server) noteForeign(a Arrival, doubtful bool) {
	what := fmt.Sprintf("%s from %s is not taken for the MCX client's", a.Name(), a.Source.Addr.Addr())
	s.served(&Served{Arrival: a, Class: Foreign, Doubtful: doubtful, What: what})
}

// isOfOtherService reports whether a request plainly says that it is for telephony, voicemail or SMS.
func (s *Server) isOfOtherService(m *sipmsg.Message) bool {
	if m.Method == "REGISTER" {
		return registersOtherServices(m)
	}
	return !s.isForMCX(m) && (m.Get("P-Preferred-Service") != "" ||
		strings.EqualFold(m.Value("Event").Main, "message-summary") ||
		strings.EqualFold(m.Value("Content-Type").Main, "application/vnd.3gpp.sms"))
}

// unregistered refuses a request whose sender has no registration. Only from the stack of a registered
// client is that a fault: a client whose radio was off may not know that its registration is gone.
func (s *Server) unregistered(a *Arrival) *refusal {
	from := a.Request.Value("From").URI()
	r := refuse(403, "Forbidden", "%.100q is not registered from %s", from, a.Source.Addr.Addr())
	client, registered := s.Binding(s.impu())
	switch {
	case !s.isForMCX(a.Request):
	case registered && client.sent(a.incoming):
		return r
	case !registered && sipmsg.SameURI(from, s.impu()) && a.Request.Method != "ACK":
		return s.reject(&Served{Arrival: *a, Class: Stale}, r)
	}
	return s.turnAway(*a, r)
}

// unusable takes a packet that is no SIP message, or a response to nothing.
func (s *Server) unusable(p sipstack.Packet, err error) {
	s.state.Lock()
	defer s.state.Unlock()
	line, _, _ := bytes.Cut(bytes.TrimLeft(p.Data, "\r\n"), []byte("\n"))
	a := Arrival{At: p.At, Source: p.Peer, Problem: err, firstLine: strings.TrimSpace(string(line))}
	m, _ := sipmsg.Parse(p.Data) // nil, or whole but for a header
	client, registered := s.Binding(s.impu())
	switch {
	case s.isOfAnother(p.Peer, m) || registered && p.Peer.Addr.Addr() != client.Source.Addr.Addr():
		s.noteForeign(a, false)
	case registered:
		s.arrived(a)
	case m != nil && m.Method == "REGISTER" && s.isHandset(m.Value("To").URI()):
		s.record.Notef("from %s: %s", p.Peer.Addr, a)
		s.report(Progress{At: a.At, Step: Register, SIP: a, Problem: err})
	default: // nothing says whose it is, so it can only explain why no client has registered
		s.noteForeign(a, true)
		s.setBystander(fmt.Sprintf("from %s came an %s", p.Peer.Addr, a))
	}
}

// isOfAnother reports whether an unusable packet shows that it is not the MCX client's. m may be nil.
func (s *Server) isOfAnother(source sipstack.Peer, m *sipmsg.Message) bool {
	if client, registered := s.Binding(s.impu()); registered && client.sentBy(source, nil) {
		return false
	}
	if slices.ContainsFunc(s.otherStacks, func(o *otherStack) bool { return o.sentBy(source, nil) }) {
		return true
	}
	if m == nil || !m.IsRequest() {
		return false
	}
	from := m.Value("From").URI()
	return from != "" && !s.isHandset(from) || m.Method == "REGISTER" && registersOtherServices(m)
}
