package ss

import (
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// Invite sends the INVITE of TS 36.579-1 table 5.5.2.5.2-1, or a re-INVITE in a call that is set up.
// Its responses become arrivals. A 2xx is acknowledged at once.
func (c *Call) Invite(priority mc.Priority, manual bool) (sentAt time.Time, err error) {
	defer c.locked()()
	s, service, impu := c.server, mc.MCVideo, string(c.user.IMPU)
	peers, was := s.settings.Identities.MCVideo, c.kind.Priority
	c.kind.Priority = priority
	var m *sipmsg.Message
	b := c.binding()
	if c.dialog == nil {
		m = sipmsg.NewRequest("INVITE", b.Contact.URI(), s.PSI(service), impu, callForwards)
		m.Add("Answer-Mode", map[bool]string{true: "Manual", false: "Auto"}[manual])
		c.recordRoute = []string{s.pcscf(b), "<sip:term@scscf1.3gpp.org;lr>", "<sip:orig@scscf2.3gpp.org;lr>", "<sip:pcscf2.3gpp.org;lr>"}
	} else {
		m = c.dialog.NewRequest("INVITE", callForwards)
	}
	m = c.fromServer(m)
	m.Add("Record-Route", strings.Join(c.recordRoute, ", "))
	m.Add("Supported", "100rel, timer, tdialog, norefersub")
	m.Add("P-Called-Party-ID", "<"+impu+">")
	m.Add("Session-Expires", strconv.Itoa(offeredInterval))
	m.Add("P-Early-Media", "inactive")
	if b.Agreement != nil {
		m.Add("Require", "sec-agree")
		m.Add("Proxy-Require", "sec-agree")
	}
	m.Add("P-Asserted-Identity", "<"+s.PSI(service)+">")
	m.Add("Contact", c.contact())
	m.Add("Accept", sdp.Type+", "+service.InfoType())
	m.Add("Accept-Contact", requireICSI(service)+", *;"+service.MediaTag()+";require;explicit")
	if priority != mc.Normal || was != mc.Normal { // the table has no row for it; TS 24.281 6.3.3.1 sends it
		m.Add("Resource-Priority", s.settings.MCX.ResourcePriority.For(priority))
	}
	info := mcinfo.Info{SessionType: c.kind.SessionType(), CallingUserID: string(peers.UserB), CallingGroupID: string(peers.GroupA)}
	switch {
	case priority == mc.Emergency:
		info.Emergency, info.Alert = mcinfo.True, mcinfo.False
	case priority == mc.ImminentPeril || was == mc.ImminentPeril: // only "false" cancels it (TS 24.281 9.2.1.2.1.6)
		info.ImminentPeril = mcinfo.FlagOf(priority == mc.ImminentPeril)
	}
	if c.kind.Broadcast {
		info.Broadcast = mcinfo.True
	}
	s.setParts(m, s.keyring(c.user)[service], sipmsg.Part{Type: sdp.Type, Content: c.offer().Marshal()}, s.infoPart(c.user, service, info))
	if c.invite, err = c.send(m, c.response); err != nil {
		return sentAt, err
	}
	return c.invite.SentAt, nil
}

// response takes a response to the SS's INVITE.
func (c *Call) response(r sipstack.Response) {
	defer c.locked()()
	m, invite := r.Message, r.To.Request
	if m == nil || m.Status == 100 || c.ended {
		return
	}
	b := c.binding()
	a := Arrival{At: r.At, Source: b.Source, Request: invite, Response: m, Call: c, Before: c.state, Binding: b, user: c.user, keys: c.server.keyring(c.user)}
	if a.Parts, a.Problem = m.Parts(); a.Problem == nil {
		a.Problem = c.server.verify(&a)
	}
	if m.Status < 300 && !invite.Value("To").Has("tag") {
		early := c.dialog
		c.dialog, c.state.Route = sipstack.CallerDialog(invite, m), invite.Values("Record-Route")
		c.dialog.Route = nil // the SS is the last hop
		if _, err := sipmsg.ParseURI(c.dialog.Target); err != nil {
			c.dialog.Target = invite.URI
		}
		if early != nil {
			c.dialog.LocalSeq = early.LocalSeq
		}
	}
	if m.Status/100 == 2 {
		r.To.Ack(c.fromServer(c.dialog.NewAck(invite, callForwards)))
		c.follow(a.Parts)
		c.restartExpiry(offeredInterval)
		c.invite = nil
	}
	c.server.arrived(a)
}

// follow takes the client's SDP, where it can be read.
func (c *Call) follow(parts sipmsg.Parts) {
	part, _ := parts.Find(sdp.Type)
	if d, err := sdp.Parse(part.Content); err == nil {
		c.remote, c.state.Origin, c.format = d, &d.Origin, c.media.Follow(d, c.host)
	}
}

// Prack acknowledges a reliable provisional response (RFC 3262).
func (c *Call) Prack(a Arrival, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer c.locked()()
	m := c.fromServer(c.dialog.NewRequest("PRACK", callForwards))
	m.Add("RAck", a.Response.Get("RSeq")+" "+a.Request.Get("CSeq"))
	return c.send(m, onResponse)
}
