package handset

import (
	"fmt"
	"slices"

	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// This file is the pre-established session of TS 24.379 8, and its state machine of TS 24.380 9.2.2.
// While the session is in use it is the call, so preEstablished is then false.

// sessionState is what a pre-established session keeps of the call in it.
type sessionState struct {
	inUse bool
	// referred is the offer that counts for the REFER, until the Connect has come.
	referred *sdp.Session
	// identity and calledGroup are those of the Connect.
	identity, calledGroup string
}

// sessionOf returns the pre-established session of a service, in use or not, or nil.
func (h *Handset) sessionOf(service mc.Service) *call {
	i := slices.IndexFunc(h.session.calls, func(c *call) bool { return c.service == service && (c.preEstablished || c.inUse) })
	if i < 0 {
		return nil
	}
	return h.session.calls[i]
}

// protectControl is for a session that has no call, and so no group.
func (c *call) protectControl() (*media.Protection, error) {
	if !c.settings().protectMedia {
		return nil, nil
	}
	keys := callKeys{control: c.h.csk(c.service)}
	keysOfCall.apply(c.h, &keys)
	return media.NewControlProtection(keys.control)
}

// renewControlKey follows a new CSK, or a new group document.
func (h *Handset) renewControlKey(service mc.Service) {
	if h.session == nil {
		return
	}
	if c := h.sessionOf(service); c != nil && c.preEstablished {
		if protection, err := c.protectControl(); err == nil {
			c.media.Protect(protection)
		}
	}
}

// actOnSession reports whether an action was possible, and whether it is one of these.
func (h *Handset) actOnSession(name mmi.Name, service mc.Service) (done, known bool) {
	if !slices.Contains([]mmi.Name{mmi.SessionCall, mmi.SessionBroadcast, mmi.ModifySession, mmi.ReleaseSession}, name) {
		return false, false
	}
	c := h.sessionOf(service)
	switch {
	case c == nil || !c.established || c.inviting:
		return false, true
	case name == mmi.ReleaseSession:
		c.releaseSession()
	case h.current() != nil:
		return false, true
	case name == mmi.ModifySession:
		c.modifySession()
	default:
		return c.hasFloorControl() && c.referToGroup(name == mmi.SessionBroadcast), true
	}
	return true, true
}

// asksInSessionOffer is true where the session's own offer makes each REFER an implicit floor request (6.4).
func (c *call) asksInSessionOffer() bool {
	return c.preEstablished && c.hasFloorControl() && c.h.varies(OtherSessionOptions)
}

// modifySession is 8.3.1.1. The user's choice is a limit of 120 ms on a packet's speech.
func (c *call) modifySession() {
	offer := c.makeOffer(c.asksInSessionOffer())
	replaceInLines(offer.Find("audio"), "maxptime:240", "maxptime:120")
	if !c.h.varies(OtherSessionOptions) {
		m := c.newInvite()
		m.SetBody(sdpPart(offer))
		c.sendInvite(m, func(*sdp.Session) {})
		return
	}
	m := c.dialog.NewRequest("UPDATE", 70)
	m.Add("Contact", c.contact())
	m.SetBody(sdpPart(offer))
	c.h.send(m, nil)
}

// takeModification is 8.3.1.2.
func (c *call) takeModification(in *sipstack.Incoming, parts sipmsg.Parts) {
	part, _ := parts.Find(sdp.Type)
	offer, err := sdp.Parse(part.Content)
	if err != nil || media.AudioFormat(offer) == "" {
		c.h.reply(in, 488, "Not Acceptable Here")
		return
	}
	r := c.response(in, 200, "OK")
	if interval := in.Request.Value("Session-Expires").Main; interval != "" {
		r.Add("Require", "timer")
		r.Add("Session-Expires", interval+";refresher=uas")
	}
	c.follow(offer)
	r.SetBody(sdpPart(c.makeAnswer(offer)))
	c.h.respond(in, r)
	c.establish(r)
}

// releaseSession is 8.4.1.1.
func (c *call) releaseSession() {
	c.leaving = true
	if c.inUse && c.h.varies(OtherSessionOptions) {
		c.leaveSessionCall(c.bye)
		return
	}
	c.enter(noPermission)
	c.bye()
}

// use enters 'U: Pre-established session in use'. It fails without the key of the group.
func (c *call) use(kind callKind, group string) bool {
	protection, err := c.h.protection(c.service, group)
	if err != nil {
		return false
	}
	c.media.Protect(protection)
	kind.service = c.service
	c.callKind, c.sessionState = kind, sessionState{inUse: true, calledGroup: group}
	return true
}

// free enters 'U: Pre-established session not in use'.
func (c *call) free() {
	c.enter(noPermission)
	c.callKind, c.sessionState = callKind{service: c.service, preEstablished: true}, sessionState{}
	c.floorState = floorState{highestPriority: c.highestPriority, ssrcs: c.ssrcs}
	c.inviting, c.leaving, c.stored = false, false, nil
}

// newRefer has what 6.2.4.2 and 10.1.2.2.2.1 share.
func (c *call) newRefer(target string) *sipmsg.Message {
	d, m := c.dialog, c.h.newRequest("REFER", c.dialog.Target)
	m.Add("Refer-To", "<"+target+">")
	m.Add("Refer-Sub", "false")
	m.Add("Supported", "norefersub")
	// The tags are named as the receiver sees them (RFC 4538 3).
	m.Add("Target-Dialog", fmt.Sprintf("%s;local-tag=%s;remote-tag=%s", d.CallID, d.Remote.Param("tag"), d.Local.Param("tag")))
	m.Add("P-Preferred-Service", c.service.ICSI())
	if c.h.varies(CoreOnly) {
		m.Add("Contact", c.h.contact()+";"+c.service.MediaTag())
		return m
	}
	m.Set("To", "<"+d.Remote.URI()+">")
	m.Add("Contact", c.contact())
	m.Add("Require", "multiple-refer")
	return m
}

// referToGroup is 10.1.1.2.2.1, for a user who holds the talk key down.
func (c *call) referToGroup(broadcast bool) bool {
	h, ownOffer, asked := c.h, c.description, c.asksInSessionOffer()
	if !c.use(callKind{broadcast: broadcast}, c.group()) {
		return false
	}
	c.keyDown, c.inviting, c.referred = true, true, ownOffer
	b := body{service: c.service, info: c.info(mc.Normal, mc.Normal)}
	switch {
	case h.varies(CoreOnly):
		b.info.RequestURI = ""
	case !asked:
		b.sdp = c.makeOffer(true)
		c.referred, c.description = b.sdp, ownOffer // that offer is for this call alone
	}
	entry := &sipmsg.Message{Method: "INVITE", URI: c.group()}
	entry.Add("Accept-Contact", "*;"+c.service.MediaTag()+";require;explicit")
	entry.Add("Accept-Contact", "*;"+sipmsg.FeatureTag(mc.ICSITag, c.service.ICSI())+";require;explicit")
	h.setBody(entry, b)

	m := c.newRefer("cid:" + partID(0))
	h.setBody(m, body{service: c.service, resources: []string{entry.Embedded()}})
	h.send(m, func(r *sipmsg.Message, _ *sipstack.Outgoing) {
		if (r == nil || r.Status >= 300) && c.referred != nil && !c.ended {
			c.free()
		}
	})
	return true
}

// leaveSessionCall is 6.2.4.2. then follows the response.
func (c *call) leaveSessionCall(then func()) {
	c.enter(noPermission)
	c.inviting = true
	c.h.send(c.newRefer(c.identity+";method=BYE"), func(*sipmsg.Message, *sipstack.Outgoing) {
		if !c.ended {
			c.free()
			then()
		}
	})
}

// sessionControl is TS 24.380 9.2.2.3 and 9.2.2.4, for a Connect or a Disconnect.
func (c *call) sessionControl(m *tc.Message) {
	switch {
	case !c.preEstablished && !c.inUse:
	case m.Type == tc.Disconnect:
		if c.admit(m) && c.inUse {
			c.free()
		}
	case m.Type != tc.Connect || m.Session == nil:
	case c.preEstablished:
		c.connected(m)
	case c.admit(m) && c.referred != nil:
		offer := c.referred
		c.identity, c.referred, c.inviting = m.Session.URI, nil, false
		c.setPriority(mc.Normal, true)
		c.negotiated(offer, &sdp.Session{})
	}
}

// connected is TS 24.380 9.2.2.3.2. The handset takes only group calls in a session.
func (c *call) connected(m *tc.Message) {
	refuse := func(reason uint16) { c.write(&tc.Message{Type: tc.Acknowledge, Reason: &reason}) }
	switch {
	case c.h.current() != nil:
		refuse(tc.ReasonBusy)
	case m.GroupID == "" || !c.use(callKind{chat: m.Session.Type == tc.ChatSession}, m.GroupID):
		refuse(tc.ReasonNotAccepted)
	default:
		accepted := *m
		accepted.WantAck = true // in this state it is answered whatever its first bit
		c.admit(&accepted)
		c.identity = m.Session.URI
		c.setPriority(mc.Normal, true)
	}
}
