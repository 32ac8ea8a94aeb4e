package ss

import (
	"fmt"
	"slices"

	"mcxbench/internal/media"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// maxPreEstablished is how many sessions one user may hold, of both services together.
const maxPreEstablished = 4

// preEstablishedURI is tsc_MCX_SessionID_B.
func (s *Server) preEstablishedURI() string {
	return "sip:sessionB@cf." + string(s.settings.MCX.Domain)
}

// asksForPreEstablished is true of an INVITE whose only body is its offer (TS 24.379 8.2.1).
// The INVITE of a call has an info body.
func asksForPreEstablished(a *Arrival) bool {
	if len(a.Parts) == 0 {
		return a.Request.Get("Content-Type") != "" // its offer is empty
	}
	return !slices.ContainsFunc(a.Parts, func(p sipmsg.Part) bool { return p.Type != sdp.Type })
}

func readOffer(parts sipmsg.Parts) *refusal {
	d, err := call.ReadSDP(parts)
	switch {
	case err != nil:
		return refuse(488, "Not Acceptable Here", "%w", err)
	case media.AudioFormat(d) == "":
		return refuse(488, "Not Acceptable Here", "its SDP does not offer %s", media.AMRWB)
	}
	return nil
}

// preEstablish is TS 24.379 8.2.2.
func (s *Server) preEstablish(v *Served) *refusal {
	if refused := readOffer(v.Parts); refused != nil {
		return s.reject(v, refused)
	}
	if len(s.preEstablished(v.Binding)) == maxPreEstablished {
		return s.reject(v, refuse(500, "Server Internal Error", "the client holds %d such sessions already", maxPreEstablished))
	}
	c, err := s.newCall(v.Binding, v.Service, Kind{PreEstablished: true})
	if err != nil {
		s.fail(err)
		return s.reject(v, refuse(500, "Server Internal Error", "%w", err))
	}
	c.Opening = v
	c.acceptOffer(v.Arrival)
	v.What = fmt.Sprintf("the client sets up a pre-established %s session by itself, with an INVITE that has no info body", v.Service.Name())
	s.served(v)
	return errDone
}

// acceptOffer is for an offer that readOffer has passed.
func (c *Call) acceptOffer(a Arrival) {
	if err := c.session.Accept(a.incoming, a.Parts, mc.Normal, NotAccepted); err != nil {
		c.server.fail(err)
	}
}

func (s *Server) preEstablished(b Binding) []*Call {
	return slices.DeleteFunc(slices.Clone(s.calls), func(c *Call) bool {
		return !c.isPreEstablished() || c.user.IMPU != b.User.IMPU
	})
}

// PreEstablishedSession returns the latest that a client holds for a service, or nil.
func (s *Server) PreEstablishedSession(b Binding, service mc.Service) *Call {
	s.state.Lock()
	defer s.state.Unlock()
	for _, c := range slices.Backward(s.preEstablished(b)) {
		if c.service == service {
			return c
		}
	}
	return nil
}

// Ack returns the ACK that completed a pre-established session, or nil while that has not come.
func (c *Call) Ack() *Arrival {
	defer c.locked()()
	return c.ack
}

// preEstablishedRequest is TS 24.379 8.3.2.1 and 8.4.2.1, for a request that is no refresh.
func (c *Call) preEstablishedRequest(a *Arrival) *refusal {
	s, name := c.server, "pre-established "+c.service.Name()+" session"
	switch a.Request.Method {
	case "ACK":
		if c.ack == nil {
			c.ack = a
			s.listener.Changed()
		}
	case "BYE":
		c.session.End()
		s.answer(a.incoming, 200, "OK")
		s.note(Unasked, *a, "the client releases its %s by itself", name)
	default:
		if refused := readOffer(a.Parts); refused != nil {
			return s.reject(&Served{Arrival: *a}, refused)
		}
		c.acceptOffer(*a)
		s.note(Unasked, *a, "the client modifies its %s by itself", name)
	}
	return errDone
}
