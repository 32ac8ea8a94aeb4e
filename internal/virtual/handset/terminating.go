package handset

import (
	"strings"

	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// callOf returns the call that a request of the server belongs to, or nil.
func (h *Handset) callOf(m *sipmsg.Message) *call {
	for _, c := range h.session.calls {
		cancelsIt := m.Method == "CANCEL" && c.ringing != nil && c.dialog.CallID == m.Get("Call-ID")
		if c.dialog.Has(m) || cancelsIt {
			return c
		}
	}
	return nil
}

// callRequest takes a request of the server that belongs to a call, or starts one.
func (h *Handset) callRequest(in *sipstack.Incoming, parts sipmsg.Parts) {
	m, c := in.Request, h.callOf(in.Request)
	switch {
	case m.Method == "ACK":
	case m.Method == "INVITE" && c != nil && c.preEstablished:
		c.takeModification(in, parts)
	case m.Method == "INVITE" && (c != nil || !m.Value("To").Has("tag")):
		h.invited(c, in, parts)
	case c == nil:
		h.reply(in, 481, "Call/Transaction Does Not Exist")
	case m.Method == "PRACK" && c.ringing != nil:
		c.ringing.Confirm()
		h.reply(in, 200, "OK")
	case m.Method == "CANCEL" && c.ringing == nil: // it has crossed the final response (RFC 3261 9.2)
		h.reply(in, 200, "OK")
	case m.Method == "CANCEL":
		h.reply(c.ringing, 487, "Request Terminated")
		fallthrough
	case m.Method == "BYE":
		h.reply(in, 200, "OK")
		c.end()
	default:
		h.reply(in, 405, "Method Not Allowed")
	}
}

// invited is TS 24.281 9.2.1.2.1.2 for a new call, where c is nil, and 9.2.1.2.1.6 for a re-INVITE.
func (h *Handset) invited(c *call, in *sipstack.Incoming, parts sipmsg.Parts) {
	part, _ := parts.Find(sdp.Type)
	offer, sdpErr := sdp.Parse(part.Content)
	info, infoErr := h.readInfo(parts)
	was := mc.Normal
	if c != nil {
		was = c.priority
	}
	priority := priorityAfter(was, info)
	switch {
	case sdpErr != nil || infoErr != nil:
		h.reply(in, 488, "Not Acceptable Here")
		return
	case c != nil:
		if c.acceptsPCK(in, part.Content, info) {
			c.accept(in, offer)
			c.setPriority(priority, false)
		}
		return
	}
	manual := strings.EqualFold(in.Request.Value("Answer-Mode").Main, "Manual")
	service := serviceOfInvite(parts)
	private := service.Private().SortOf(info.SessionType, info.AmbientType)
	c = h.newCall(callKind{
		service: service, private: private, duplex: private != mc.NotPrivate && offer.Find("application") == nil,
		chat: info.SessionType == mcinfo.Chat, broadcast: info.Broadcast == mcinfo.True, priority: priority,
	})
	if c == nil {
		h.reply(in, 500, "Server Internal Error")
		return
	}
	c.dialog, c.ringing, c.offer = sipstack.CalleeDialog(in.Request, in.Request.Response(200, "OK")), in, offer
	switch {
	case c.isPrivate():
		c.invitedPrivately(in, part.Content, info)
	case !manual:
		c.answerAtOnce()
	default:
		h.show(mmi.ShowsIncomingCall)
		if !h.varies(No183) { // 6.2.3.2.2
			c.sendProvisional(in, c.response(in, 183, "Session Progress"))
		}
	}
}

func (c *call) answerAtOnce() {
	if c.h.varies(Rings) {
		c.h.respond(c.ringing, c.response(c.ringing, 180, "Ringing"))
	}
	c.pickUp()
}

// sendProvisional tells the server that the user is being asked.
func (c *call) sendProvisional(in *sipstack.Incoming, response *sipmsg.Message) {
	response.Add("Supported", "norefersub")
	if c.h.varies(Reliable183) {
		response.Add("Require", "100rel")
		response.Add("RSeq", "1")
	}
	c.h.respond(in, response)
}

// priorityAfter changes a priority only as far as the info body says.
func priorityAfter(was mc.Priority, info mcinfo.Info) mc.Priority {
	switch {
	case info.Emergency == mcinfo.True:
		return mc.Emergency
	case info.ImminentPeril == mcinfo.True:
		return mc.ImminentPeril
	case was == mc.Emergency && info.Emergency == mcinfo.False,
		was == mc.ImminentPeril && info.ImminentPeril == mcinfo.False:
		return mc.Normal
	}
	return was
}

func (c *call) response(in *sipstack.Incoming, status int, reason string) *sipmsg.Message {
	r := in.Request.Response(status, reason)
	r.Set("To", c.dialog.Local.String())
	r.Copy(in.Request, "Record-Route")
	r.Add("Contact", c.contact())
	return r
}

func (c *call) pickUp() {
	c.accept(c.ringing, c.offer)
	c.ringing = nil
	c.setPriority(c.priority, true)
}

// accept is 6.2.3.1.1.
func (c *call) accept(in *sipstack.Incoming, offer *sdp.Session) {
	h, r := c.h, c.response(in, 200, "OK")
	r.Add("Require", "timer")
	r.Add("Session-Expires", in.Request.Value("Session-Expires").Main+";refresher=uas")
	c.follow(offer)
	info := &mcinfo.Info{CalledPartyID: h.config.ServiceIDs[c.service]}
	h.setBody(r, body{service: c.service, sdp: c.makeAnswer(offer), info: info})
	h.respond(in, r)
	c.establish(r)
}
