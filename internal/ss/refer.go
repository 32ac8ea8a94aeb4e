package ss

import (
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/ss/call"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// This file has the calls in a pre-established session (TS 24.379 10.1.1.2.2 and 6.2.4.2).

// Leaves reports whether a REFER is meant to end a call, and not to make one.
func (a Arrival) Leaves() bool {
	target := a.Request.Value("Refer-To")
	_, method := sipmsg.CutMethod(target.URI())
	return method != "" || target.Has("method")
}

// refer checks what the SS needs of a REFER. A step answers one that it does not refuse.
func (s *Server) refer(a *Arrival) *refusal {
	callID := a.Request.Value("Target-Dialog").Main
	i := slices.IndexFunc(s.calls, func(c *Call) bool {
		return c.Opening != nil && c.user.IMPU == a.user.IMPU && c.session.Dialog().CallID == callID
	})
	if i < 0 {
		return noDialog(errors.New("its Target-Dialog names no pre-established session"))
	}
	c := s.calls[i]
	a.Call = c
	switch {
	case c.service != mc.MCPTT:
		return refuse(501, "Not Implemented", "the SS has no %s call in a pre-established session", c.service.Name())
	case a.Leaves() && c.isPreEstablished():
		return noDialog(errors.New("the pre-established session has no call to leave"))
	case a.Leaves():
		return nil
	case !c.isPreEstablished():
		return refuse(486, "Busy Here", "the pre-established session is in use")
	}
	return s.openEntry(a)
}

// openEntry reads the request in the entry of a REFER, and verifies its signatures (TS 24.379 6.6.3.1).
func (s *Server) openEntry(a *Arrival) *refusal {
	part, found := a.Parts.Find(resourcelist.Type)
	if !found {
		return refuse(400, "Bad Request", "it has no resource list")
	}
	list, err := resourcelist.Parse(part.Content, s.Key(*a, mc.MCPTT))
	if err != nil {
		return s.unreadable("its resource list", err)
	}
	if len(list.URIs) == 0 {
		return refuse(400, "Bad Request", "its resource list has no entry")
	}
	entry := *a
	entry.Request, err = sipmsg.ParseEmbedded(list.URIs[0])
	if err == nil {
		entry.Parts, err = entry.Request.Parts()
	}
	if err != nil {
		return refuse(400, "Bad Request", "the entry of its resource list: %w", err)
	}
	if err := s.verify(&entry); err != nil {
		return s.forbid(139, "integrity protection check failed", fmt.Errorf("the body in its entry: %w", err))
	}
	if _, hasOffer := entry.Parts.Find(sdp.Type); !hasOffer {
		return nil
	}
	a.referredOffer, _ = call.ReadSDP(entry.Parts) // readOffer says what is wrong
	return readOffer(entry.Parts)
}

// ErrSessionEnded means that the client has released its pre-established session.
var ErrSessionEnded = errors.New("the client no longer holds its pre-established session")

// Carry puts a call into a pre-established session. The case goes on to send Connect.
func (c *Call) Carry(kind Kind) error {
	defer c.locked()()
	return c.carry(kind)
}

func (c *Call) carry(kind Kind) error {
	s := c.server
	if !slices.Contains(s.calls, c) {
		return ErrSessionEnded
	}
	group := s.groupOf(c.service, kind)
	protection, err := s.groupProtection(c.user, c.service, group)
	if err != nil {
		return err
	}
	c.group = string(group)
	c.session.Carry(kind, c.group, protection)
	return nil
}

// AcceptRefer is Carry for a call that the client asks for. It reports whether the REFER is an implicit floor request.
func (c *Call) AcceptRefer(a Arrival, kind Kind) (implicit bool, err error) {
	defer c.locked()()
	if err := c.carry(kind); err != nil {
		return false, err
	}
	first, _ := call.ReadSDP(c.Opening.Parts) // the SS has accepted it
	implicit = c.session.TakeRefer(a.referredOffer, first)
	c.confirmRefer(a)
	return implicit, nil
}

// AcceptLeave answers a REFER with the method BYE, and ends the call.
func (c *Call) AcceptLeave(a Arrival) {
	defer c.locked()()
	c.confirmRefer(a)
	c.free()
}

// confirmRefer is TS 36.579-1 table 5.5.2.17.1.2-1 under REFER-RSP. RFC 3515 2.4 asks for the Contact.
func (c *Call) confirmRefer(a Arrival) {
	c.server.answer(a.incoming, 200, "OK",
		sipmsg.Header{Name: "Contact", Value: "<" + c.uri + ">"}, sipmsg.Header{Name: "Refer-Sub", Value: "false"})
}

// Free ends the call in a pre-established session, and keeps the session.
func (c *Call) Free() {
	defer c.locked()()
	c.free()
}

func (c *Call) free() {
	c.endConference()
	c.session.Free()
}
