package call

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
// Its responses go to the Server. A 2xx is acknowledged at once.
func (c *Call) Invite(priority mc.Priority, manual bool) (sentAt time.Time, err error) {
	was := c.kind.Priority
	c.kind.Priority = priority
	registration := c.server.Registration()
	m := c.fromServer(c.newInvite(registration, manual))
	m.Add("Record-Route", strings.Join(c.recordRoute, ", "))
	m.Add("Supported", "100rel, timer, tdialog, norefersub")
	m.Add("P-Called-Party-ID", "<"+string(c.config.User.IMPU)+">")
	m.Add("Session-Expires", strconv.Itoa(offeredInterval))
	m.Add("P-Early-Media", "inactive")
	if registration.SecurityAgreement {
		m.Add("Require", "sec-agree")
		m.Add("Proxy-Require", "sec-agree")
	}
	m.Add("P-Asserted-Identity", "<"+c.psi()+">")
	c.addContact(m)
	m.Add("Accept", sdp.Type+", "+c.profile.InfoType)
	m.Add("Accept-Contact", RequireICSI(c.config.Service)+", *;"+c.profile.MediaTag+";require;explicit")
	if priority != mc.Normal || was != mc.Normal { // the table has no row for it; TS 24.281 6.3.3.1 sends it
		m.Add("Resource-Priority", c.config.Settings.MCX.ResourcePriorities(c.config.Service).For(priority))
	}
	offer := c.offer()
	if err := c.addPrivate(offer); err != nil {
		return time.Time{}, err
	}
	c.server.SetBody(m, sipmsg.Part{Type: sdp.Type, Content: offer.Marshal()}, c.info(was))
	c.cancelsAlert = false
	c.noteCalleeRequest()
	c.invite, err = c.server.Send(m, c.response)
	if err != nil {
		return time.Time{}, err
	}
	return c.invite.SentAt, nil
}

// CancelAlertNext has the next re-INVITE cancel the emergency alert.
func (c *Call) CancelAlertNext() { c.cancelsAlert = true }

func (c *Call) newInvite(registration Registration, manual bool) *sipmsg.Message {
	if c.dialog.Dialog != nil {
		return c.dialog.NewRequest("INVITE", maxForwards)
	}
	m := sipmsg.NewRequest("INVITE", registration.Contact, c.psi(), string(c.config.User.IMPU), maxForwards)
	c.addAnswerMode(m, manual)
	c.recordRoute = []string{
		registration.PCSCF,
		"<sip:term@scscf1.3gpp.org;lr>",
		"<sip:orig@scscf2.3gpp.org;lr>",
		"<sip:pcscf2.3gpp.org;lr>",
	}
	return m
}

// info is that of an INVITE of the SS, in a call that had the priority was.
func (c *Call) info(was mc.Priority) mcinfo.Info {
	info := mcinfo.Info{
		SessionType: c.kind.SessionType(c.config.Service), CallingUserID: c.userB(), CallingGroupID: c.config.Group,
		AmbientType: c.kind.Private.AmbientType(),
	}
	switch {
	case c.kind.Priority == mc.Emergency:
		info.Emergency, info.Alert = mcinfo.True, mcinfo.False
	case c.kind.Priority == mc.ImminentPeril:
		info.ImminentPeril = mcinfo.True
	case was == mc.Emergency && c.kind.Private != mc.NotPrivate: // TS 36.579-6 table 6.2.2.3.3-8
		info.Emergency, info.Alert = mcinfo.False, mcinfo.False
	case was == mc.Emergency:
		info.Emergency = mcinfo.False
	case was == mc.ImminentPeril: // only "false" cancels it (TS 24.281 9.2.1.2.1.6)
		info.ImminentPeril = mcinfo.False
	}
	if c.cancelsAlert {
		info.Alert = mcinfo.False
	}
	if c.kind.Broadcast {
		info.Broadcast = mcinfo.True
	}
	return info
}

// response takes a response to the SS's INVITE.
func (c *Call) response(r sipstack.Response) {
	c.config.Lock.Lock()
	defer c.config.Lock.Unlock()
	m, invite := r.Message, r.To.Request
	if m == nil || m.Status == 100 || c.ended {
		return
	}
	before := c.dialog.Now()
	if m.Status < 300 && !invite.Value("To").Has("tag") {
		c.adoptDialog(invite, m)
	}
	if m.Status/100 == 2 {
		r.To.Ack(c.fromServer(c.dialog.NewAck(invite, maxForwards)))
		parts, _ := m.Parts() // the Server reports a body that cannot be read
		c.followAny(parts)
		c.restartExpiry(offeredInterval)
		c.noteCalleeRequest()
		c.invite, c.established = nil, true
		c.startDuplex()
	}
	c.server.OnResponse(r, before)
}

// adoptDialog takes the dialog, early or confirmed, that a response to the first INVITE makes.
func (c *Call) adoptDialog(invite, response *sipmsg.Message) {
	d := sipstack.CallerDialog(invite, response)
	d.Route = nil // the SS is the last hop
	if _, err := sipmsg.ParseURI(d.Target); err != nil {
		d.Target = invite.URI
	}
	if early := c.dialog.Dialog; early != nil {
		d.LocalSeq = early.LocalSeq
	}
	c.dialog.Dialog, c.dialog.State.Route = d, invite.Values("Record-Route")
}

// Prack acknowledges a reliable provisional response to an INVITE (RFC 3262).
func (c *Call) Prack(invite, response *sipmsg.Message, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	if c.dialog.Dialog == nil {
		return nil, ErrNoDialog
	}
	m := c.fromServer(c.dialog.NewRequest("PRACK", maxForwards))
	m.Add("RAck", response.Get("RSeq")+" "+invite.Get("CSeq"))
	return c.server.Send(m, onResponse)
}
