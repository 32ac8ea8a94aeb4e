package ss

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// maxPreEstablished is how many sessions one user may hold, of both services together.
const maxPreEstablished = 4

// sessionRequests are those of the client in a pre-established session, for the steps that test them. Each may be nil.
type sessionRequests struct {
	ack       *Arrival // of Opening
	change    *Served  // the last
	changeAck *Arrival
	release   *Served
}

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
	grant := NotAccepted
	if c.ControlProtocol() == mc.FloorControl { // an implicit request here stands for each REFER (TS 24.379 6.4)
		grant = Accepted
	}
	if err := c.session.Accept(a.incoming, a.Parts, mc.Normal, grant); err != nil {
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
		c.release = &Served{Arrival: *a, Topic: PreEstablished, What: "the client releases its " + name + " by itself"}
		s.served(c.release)
	default:
		v := &Served{Arrival: *a, Topic: PreEstablished, What: "the client modifies its " + name + " by itself"}
		c.change, c.changeAck = v, nil
		if refused := readOffer(a.Parts); refused != nil {
			return s.reject(v, refused)
		}
		c.acceptOffer(*a)
		s.served(v)
	}
	return errDone
}

// noteNewVersion takes a refresh whose SDP has a new version for a modification too, though it changes nothing.
func (c *Call) noteNewVersion(a *Arrival) {
	offer, err := call.ReadSDP(a.Parts)
	if c.isPreEstablished() && err == nil && a.Before.Origin != nil && offer.Origin != *a.Before.Origin {
		c.change, c.changeAck = &Served{Arrival: *a, Class: Upkeep}, nil
		c.server.listener.Changed()
	}
}

// noteAck keeps the first ACK after a modification.
func (c *Call) noteAck(a *Arrival) {
	if c.change != nil && c.changeAck == nil {
		c.changeAck = a
		c.server.listener.Changed()
	}
}

// Change returns the client's last modification of a pre-established session, and its ACK. Either may be nil.
func (c *Call) Change() (request *Served, ack *Arrival) {
	defer c.locked()()
	return c.change, c.changeAck
}

// Release returns the client's BYE of a pre-established session that had no call, or nil.
func (c *Call) Release() *Served {
	defer c.locked()()
	return c.release
}

// Modify sends a new offer in a pre-established session. Its responses become arrivals.
func (c *Call) Modify() (sentAt time.Time, err error) {
	defer c.locked()()
	if !slices.Contains(c.server.calls, c) {
		return time.Time{}, ErrSessionEnded
	}
	return c.session.Modify()
}
