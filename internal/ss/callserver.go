package ss

import (
	"slices"

	"mcxbench/internal/media"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// callServer is the call.Server of one call. It turns what the call hears into arrivals.
type callServer struct{ call *Call }

func (v callServer) Registration() call.Registration {
	b := v.call.binding()
	return call.Registration{
		Contact:           b.Contact.URI(),
		PCSCF:             v.call.server.pcscf(b),
		SecurityAgreement: b.Agreement != nil,
	}
}

func (v callServer) Send(m *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	return v.call.send(m, onResponse)
}

func (v callServer) SetBody(m *sipmsg.Message, offer sipmsg.Part, info mcinfo.Info) {
	c, s := v.call, v.call.server
	s.setParts(m, s.keyring(c.user)[c.service], offer, s.infoPart(c.user, c.service, info))
}

func (v callServer) OnResponse(r sipstack.Response, before DialogState) {
	c, s := v.call, v.call.server
	b := c.binding()
	a := Arrival{
		At:       r.At,
		Source:   b.Source,
		Request:  r.To.Request,
		Response: r.Message,
		Call:     c,
		Before:   before,
		Binding:  b,
		user:     c.user,
		keys:     s.keyring(c.user),
	}
	a.Parts, a.Problem = r.Message.Parts()
	if a.Problem == nil {
		a.Problem = s.verify(&a)
	}
	s.arrived(a)
}

func (v callServer) OnControl(p media.Packet, m *tc.Message, problem error) {
	source := sipstack.Peer{Transport: sipstack.UDP, Addr: p.Remote}
	v.call.server.arrived(Arrival{At: p.At, Source: source, Control: m, OnControl: true, Call: v.call, Problem: problem})
}

func (v callServer) OnExpiry(problem error) {
	c, s := v.call, v.call.server
	a := Arrival{At: s.clock.Now(), Source: c.binding().Source, Call: c, Problem: problem}
	if c.isPreEstablished() {
		s.note(Unasked, a, "the SS ends a pre-established %s session", c.service.Name())
		return
	}
	s.arrived(a)
}

func (v callServer) OnEnd() {
	c, s := v.call, v.call.server
	c.endConference()
	s.calls = slices.DeleteFunc(s.calls, func(other *Call) bool { return other == c })
}
