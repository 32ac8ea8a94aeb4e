package handset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/icholy/digest"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

type imsState struct {
	registering, registered bool
	callID                  string
	cseq                    int
	serviceRoute            []sipmsg.Value
	pending                 []*sipstack.Outgoing
}

// send starts a transaction with the P-CSCF. onResponse, which may be nil, gets the final response, or nil on a time-out.
func (h *Handset) send(m *sipmsg.Message, onResponse func(*sipmsg.Message, *sipstack.Outgoing)) {
	if !h.online() {
		return
	}
	s := h.session
	if c := s.serving; c != nil { // TS 24.229 7.2A.4
		m.Add("P-Access-Network-Info", fmt.Sprintf("3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=%s%s%04X%07X", c.MCC, c.MNC, c.TAC, c.ECI))
	}
	if h.varies(CompactHeaders) {
		m.Compact()
	}
	peer := sipstack.Peer{Transport: sipstack.UDP, Addr: h.config.PCSCF}
	if h.varies(OverTCP) {
		peer.Transport = sipstack.TCP
	}
	out, err := h.endpoint.Send(peer, m, func(r sipstack.Response) {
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

func (h *Handset) contact() string { return fmt.Sprintf("<sip:%s>", h.endpoint.Addr()) }

func (h *Handset) setParts(m *sipmsg.Message, _ mc.Service, parts ...sipmsg.Part) {
	for i := range parts {
		parts[i].ID = fmt.Sprintf("<part%d@handset.example>", i)
	}
	m.SetParts(parts...)
}

func (h *Handset) infoPart(service mc.Service, info mcinfo.Info) sipmsg.Part {
	return sipmsg.Part{Type: service.InfoType(), Content: info.Marshal(service, h.key(service))}
}

func (h *Handset) readInfo(parts sipmsg.Parts) (mcinfo.Info, error) {
	part, _ := parts.Find(mc.MCVideo.InfoType())
	return mcinfo.Parse(mc.MCVideo, part.Content, h.key(mc.MCVideo))
}

// newRequest starts a request outside a dialog, with the Route of TS 24.229 5.1.2A.1.1.
func (h *Handset) newRequest(method, uri string) *sipmsg.Message {
	m := sipmsg.NewRequest(method, uri, h.config.IMPU, uri, 70)
	m.Add("Route", fmt.Sprintf("<sip:%s;lr>", h.config.PCSCF))
	for _, hop := range h.session.serviceRoute {
		m.Add("Route", hop.String())
	}
	return m
}

// register follows TS 24.229 5.1.1.2, with SIP digest where the network challenges.
func (h *Handset) register(challenge *digest.Challenge) {
	s, uri := h.session, "sip:"+h.config.Domain
	s.registering, s.callID, s.cseq = true, cmp.Or(s.callID, sipmsg.Token()), s.cseq+1
	m := sipmsg.NewRequest("REGISTER", uri, h.config.IMPU, h.config.IMPU, 70)
	m.Set("Call-ID", s.callID)
	m.Set("CSeq", strconv.Itoa(s.cseq)+" REGISTER")
	contact, icsis := h.contact()+";expires=600000", []string(nil)
	for _, c := range s.clients {
		contact, icsis = contact+";"+c.service.MediaTag(), append(icsis, c.service.ICSI())
	}
	m.Add("Contact", contact+";"+sipmsg.FeatureTag(mc.ICSITag, icsis...)+";audio;video")
	m.Add("Supported", "path, timer")
	if challenge != nil {
		credentials, err := digest.Digest(challenge, digest.Options{Method: m.Method, URI: uri, Username: h.config.IMPI, Password: h.config.Password, Count: 1})
		if err != nil {
			return
		}
		m.Add("Authorization", credentials.String())
	}
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		switch {
		case r == nil:
			s.registering = false
		case r.Status == 200:
			s.registered, s.serviceRoute = true, r.Values("Service-Route")
			if h.varies(Reregisters) {
				h.after(12*time.Second, func() { h.register(nil) })
			}
		case r.Status == 401 && challenge == nil:
			if next, err := digest.ParseChallenge(r.Get("WWW-Authenticate")); err == nil {
				h.after(h.config.Latency, func() { h.register(next) })
			}
		}
	})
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
	h.after(h.config.Latency, func() {
		parts, err := in.Request.Parts()
		switch method := in.Request.Method; {
		case err != nil:
			h.reply(in, 400, "Bad Request")
		case method == "MESSAGE":
			status, reason := h.message(in.Request, parts)
			h.reply(in, status, reason)
		case method == "NOTIFY":
			h.notify(in, parts)
		default:
			h.callRequest(in, parts)
		}
	})
}

func (h *Handset) reply(in *sipstack.Incoming, status int, reason string) {
	h.respond(in, in.Request.Response(status, reason))
}

func (h *Handset) respond(in *sipstack.Incoming, response *sipmsg.Message) {
	if h.varies(CompactHeaders) {
		response.Compact()
	}
	_ = in.Respond(response) // the network notices a response that is lost
}

// message hands a MESSAGE to the client whose ICSI it asks for (TS 24.281 18.3.2 and 18.3.3).
func (h *Handset) message(m *sipmsg.Message, parts sipmsg.Parts) (status int, reason string) {
	for _, c := range h.session.clients {
		wanted := slices.ContainsFunc(m.Values("Accept-Contact"), func(v sipmsg.Value) bool { return v.Lists(mc.ICSITag, c.service.ICSI()) })
		if part, found := parts.Find(c.service.LocationType()); wanted && found {
			if !c.take(m, part.Content) {
				return 400, "Bad Request"
			}
			return 200, "OK"
		}
	}
	if info, err := h.readInfo(parts); err == nil {
		h.groupSelection(info)
		return 200, "OK"
	}
	return 415, "Unsupported Media Type"
}
