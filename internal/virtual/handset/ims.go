package handset

import (
	"cmp"
	"fmt"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// send starts a transaction with the P-CSCF.
// onResponse, which may be nil, gets the final response, or nil on a time-out.
func (h *Handset) send(m *sipmsg.Message, onResponse func(*sipmsg.Message, *sipstack.Outgoing)) {
	if !h.online() {
		return
	}
	s := h.session
	if c := s.serving; c != nil { // TS 24.229 7.2A.4
		cell := fmt.Sprintf("%s%s%04X%07X", c.MCC, c.MNC, c.TAC, c.ECI)
		m.Add("P-Access-Network-Info", "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp="+cell)
	}
	endpoint, peer := h.endpoint, sipstack.Peer{Transport: sipstack.UDP, Addr: h.config.PCSCF}
	if h.config.SecAgree { // TS 24.229 5.1.2A.1.1
		m.Add("Require", "sec-agree")
		m.Add("Proxy-Require", "sec-agree")
	}
	if s.pcscf.IsValid() {
		endpoint, peer.Addr = h.protected, s.pcscf
	}
	for _, mechanism := range s.securityServer {
		m.Add("Security-Verify", mechanism.String())
	}
	sent := sentMessage{Message: m}
	outgoingSIP.apply(h, &sent)
	if sent.withheld {
		return
	}
	if h.varies(CompactHeaders) {
		m.Compact()
	}
	if h.varies(OverTCP) {
		peer.Transport = sipstack.TCP
	}
	out, err := endpoint.Send(peer, m, func(r sipstack.Response) {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.session != s || r.Message != nil && r.Message.Status < 200 {
			return
		}
		s.pending = slices.DeleteFunc(s.pending, func(o *sipstack.Outgoing) bool { return o == r.To })
		if onResponse != nil {
			onResponse(r.Message, r.To)
		}
	})
	if err == nil {
		s.pending = append(s.pending, out)
	}
}

// askFor names the service that a request is for.
func askFor(m *sipmsg.Message, service mc.Service) {
	m.Add("Accept-Contact", "*;"+sipmsg.FeatureTag(mc.ICSITag, service.ICSI())+";require;explicit")
	m.Add("P-Preferred-Service", service.ICSI())
}

func (h *Handset) contact() string {
	if h.config.SecAgree {
		return fmt.Sprintf("<sip:%s>", h.protected.Addr())
	}
	return fmt.Sprintf("<sip:%s>", h.endpoint.Addr())
}

// afterLatency makes a callback for send.
func (h *Handset) afterLatency(f func(*sipmsg.Message)) func(*sipmsg.Message, *sipstack.Outgoing) {
	return func(r *sipmsg.Message, _ *sipstack.Outgoing) { h.after(h.config.Latency, func() { f(r) }) }
}

// serviceOfInvite is the service whose info body an INVITE has.
func serviceOfInvite(parts sipmsg.Parts) mc.Service {
	if _, found := parts.Find(mc.MCPTT.InfoType()); found {
		return mc.MCPTT
	}
	return mc.MCVideo
}

func (h *Handset) readInfo(parts sipmsg.Parts) (mcinfo.Info, error) {
	service := serviceOfInvite(parts)
	part, _ := parts.Find(service.InfoType())
	return mcinfo.Parse(service, part.Content, h.key(service))
}

// newRequest starts a request outside a dialog, with the Route of TS 24.229 5.1.2A.1.1.
func (h *Handset) newRequest(method, uri string) *sipmsg.Message {
	m := sipmsg.NewRequest(method, uri, h.config.IMPU, uri, 70)
	m.Add("Route", fmt.Sprintf("<sip:%s;lr>", cmp.Or(h.session.pcscf, h.config.PCSCF)))
	for _, hop := range h.session.serviceRoute {
		m.Add("Route", hop.String())
	}
	return m
}

// request takes a request from the network.
func (h *Handset) request(in *sipstack.Incoming) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.online() {
		return
	}
	if in.Request.Method == "INVITE" && !h.varies(No100) {
		h.reply(in, 100, "Trying")
	}
	h.after(h.config.Latency, func() { h.serve(in) })
}

func (h *Handset) serve(in *sipstack.Incoming) {
	m := in.Request
	parts, err := m.Parts()
	if err != nil {
		h.reply(in, 400, "Bad Request")
		return
	}
	if m.Method != "NOTIFY" && !h.signedByServer(parts) {
		h.reply(in, 403, "Forbidden")
		return
	}
	received := receivedRequest{Message: m, parts: parts}
	incomingSIP.apply(h, &received)
	switch {
	case received.refusal != nil:
		h.respond(in, received.refusal)
	case m.Method == "MESSAGE":
		h.respond(in, h.message(m, parts))
	case m.Method == "NOTIFY":
		h.notify(in, parts)
	default:
		h.callRequest(in, parts)
	}
}

func (h *Handset) reply(in *sipstack.Incoming, status int, reason string) {
	h.respond(in, in.Request.Response(status, reason))
}

func (h *Handset) respond(in *sipstack.Incoming, response *sipmsg.Message) {
	outgoingSIP.apply(h, &sentMessage{Message: response, answers: in.Request})
	if h.varies(CompactHeaders) {
		response.Compact()
	}
	_ = in.Respond(response) // the network notices a response that is lost
}

// message hands a MESSAGE to the client whose ICSI it asks for, and returns the response.
func (h *Handset) message(m *sipmsg.Message, parts sipmsg.Parts) *sipmsg.Message {
	for _, c := range h.session.clients {
		wanted := slices.ContainsFunc(m.Values("Accept-Contact"), func(v sipmsg.Value) bool {
			return v.Lists(mc.ICSITag, c.service.ICSI())
		})
		if !wanted {
			continue
		}
		if response, taken := h.takeMessage(c.service, m, parts); taken {
			return response
		}
		part, found := parts.Find(c.service.LocationType())
		switch {
		case found && c.take(m, part.Content): // TS 24.281 18.3.2 and 18.3.3
			return m.Response(200, "OK")
		case found:
			return m.Response(400, "Bad Request")
		}
	}
	return m.Response(415, "Unsupported Media Type")
}
