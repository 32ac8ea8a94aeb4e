package handset

import (
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

// publication names one piece of the soft state of RFC 3903.
type publication struct {
	service   mc.Service
	event     string
	ofAliases bool
	other     string // the user that it is about, unless that is the handset's
}

// publish sets, changes or removes a publication. With a nil body it only refreshes it.
// done, unless nil, learns whether the server holds it now.
func (h *Handset) publish(p publication, expires string, b *body, done func(held bool)) {
	s := h.session
	m := h.newRequest("PUBLISH", h.server(p.service))
	m.Add("Event", p.event)
	if p.event == presence.Event && !h.varies(CoreOnly) { // TS 36.579-1 table 5.5.2.11-1
		m.Add("Accept", presence.Type)
	}
	m.Add("Expires", expires)
	m.Add("P-Preferred-Service", p.service.ICSI())
	if etag := s.etags[p]; etag != "" {
		m.Add("SIP-If-Match", etag)
	}
	if b != nil {
		h.setBody(m, *b)
	}
	s.publishing++
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		s.publishing--
		delete(s.etags, p)
		if r != nil && r.Status == 412 && b != nil { // RFC 3903 5
			h.publish(p, expires, b, done)
			return
		}
		held := r != nil && r.Status == 200 && m.Get("Expires") != "0"
		if held {
			s.etags[p] = r.Get("SIP-ETag")
		}
		if done != nil {
			done(held)
		}
	})
}
