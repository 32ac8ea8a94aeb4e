package handset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

const sessionInterval = 1800 // seconds

// callKind is what the user asked for, or what the server announced.
type callKind struct {
	service mc.Service
	// withoutRequest is a call that the user makes without asking to transmit.
	withoutRequest                                     bool
	chat, broadcast, manual, temporary, preEstablished bool
	priority                                           mc.Priority
	// A private call may be forced on the other user, and may be in full duplex, with no control stream.
	private        mc.Private
	forced, duplex bool
}

// call is a group or private call of TS 24.281 or TS 24.379. The clauses below are those of TS 24.281.
type call struct {
	h *Handset
	callKind
	dialog      *sipstack.Dialog
	ringing     *sipstack.Incoming
	offer       *sdp.Session // of the ringing INVITE
	established bool
	inviting    bool // an INVITE of its own is under way
	leaving     bool // the user has ended the call, and the media plane goes first
	ended       bool
	refreshes   int

	media       *media.Session
	format      media.Format
	description *sdp.Session
	participant
	floorState
	privateState
	sessionState
}

// current is the call that the user sees, or nil.
func (h *Handset) current() *call {
	if i := slices.IndexFunc(h.session.calls, func(c *call) bool { return !c.preEstablished }); i >= 0 {
		return h.session.calls[i]
	}
	return nil
}

func (h *Handset) newCall(kind callKind) *call {
	c := &call{h: h, callKind: kind, participant: newParticipant()}
	s, mediaLoss := h.session, h.newLoss(3)
	protection, err := c.protect()
	if err != nil {
		return nil
	}
	c.media, err = media.Open(media.Config{
		Protection: protection,
		Addr:       h.endpoint.Addr().Addr(), Clock: h.config.Clock,
		OnPacket: func(p media.Packet) {
			h.mu.Lock()
			defer h.mu.Unlock()
			if h.session == s && !c.ended {
				c.receive(p)
			}
		},
		Impair: func(channel media.Channel, _ []byte, pass func()) {
			if channel != media.Control {
				mediaLoss.carry(true, pass)
				return
			}
			for range h.behaviour.controlCopies {
				// The speech of another user stops T100, so a Floor Release would not be sent again.
				h.controlLoss.carry(!c.hearing(), pass)
			}
		},
	})
	if err != nil {
		return nil
	}
	if !kind.preEstablished {
		s.shown = nil // what the last call left says nothing of this one
	}
	s.calls = append(s.calls, c)
	return c
}

func (c *call) protect() (*media.Protection, error) {
	if c.preEstablished {
		return c.protectControl()
	}
	if c.isPrivate() {
		return c.protectPrivately()
	}
	return c.h.protection(c.service, c.group())
}

func (c *call) group() string {
	if c.temporary {
		return c.settings().groupT
	}
	return cmp.Or(c.calledGroup, c.h.groupOf(c.service))
}

func (c *call) end() {
	if c == c.h.current() {
		c.h.show(mmi.ShowsCallEnded)
	}
	c.ended = true
	c.media.Close()
	c.h.session.calls = slices.DeleteFunc(c.h.session.calls, func(other *call) bool { return other == c })
}

func (c *call) after(d time.Duration, f func()) {
	c.h.after(d, func() {
		if !c.ended {
			f()
		}
	})
}

func (c *call) contact() string {
	icsi := sipmsg.FeatureTag(mc.ICSITag, c.service.ICSI())
	contact := fmt.Sprintf("%s;%s;%s", c.h.contact(), c.service.MediaTag(), icsi)
	for _, stream := range c.service.Profile().Streams {
		contact += ";" + stream.Kind
	}
	return contact
}

// newInvite starts an INVITE or re-INVITE (9.2.1.2.1.1).
func (c *call) newInvite() *sipmsg.Message {
	m := c.h.newRequest("INVITE", c.h.server(c.service))
	if c.dialog != nil {
		m = c.dialog.NewRequest("INVITE", 70)
	}
	m.Add("Contact", c.contact())
	m.Add("Supported", "timer")
	m.Add("Session-Expires", strconv.Itoa(sessionInterval))
	m.Add("Accept-Contact", "*;"+c.service.MediaTag()+";require;explicit")
	askFor(m, c.service)
	return m
}

// invite starts the call, or changes its priority (9.2.1.2.1.3 to 9.2.1.2.1.5).
func (c *call) invite(priority mc.Priority) {
	m, initial := c.newInvite(), c.dialog == nil
	offer := c.makeOffer(c.asksImplicitly(priority) || c.asksInSessionOffer())
	if c.preEstablished {
		m.Add("Accept", sdp.Type)
		m.SetBody(sdpPart(offer))
	} else {
		c.askForCall(m, offer, priority)
	}
	c.sendInvite(m, func(answer *sdp.Session) {
		if !c.preEstablished {
			c.setPriority(priority, initial)
			c.negotiated(offer, answer)
		}
	})
}

// asksImplicitly decides whether the offer of an INVITE with that priority is a request to transmit.
// With floor control, a user who asks for that holds the talk key down.
func (c *call) asksImplicitly(priority mc.Priority) bool {
	initial := c.dialog == nil
	asks := !c.preEstablished && (initial && !c.withoutRequest || !initial && priority != mc.Normal)
	asks = asks && !c.duplex
	if !c.hasFloorControl() {
		return asks // a cancellation is never one (TS 24.281 6.4)
	}
	c.keyDown = c.keyDown || asks && !c.private.IsAmbient()
	return asks && (initial || !c.h.varies(CoreOnly))
}

// askForCall adds what the INVITE of a pre-established session lacks.
func (c *call) askForCall(m *sipmsg.Message, offer *sdp.Session, priority mc.Priority) {
	h, initial := c.h, c.dialog == nil
	m.Add("Accept", sdp.Type+", "+c.service.InfoType())
	switch {
	case initial && c.manual:
		m.Add("Answer-Mode", "Manual")
	case initial && !h.varies(CoreOnly):
		m.Add("Answer-Mode", "Auto")
	}
	if priority != mc.Normal || c.priority != mc.Normal {
		m.Add("Resource-Priority", c.settings().resourcePriority[priority])
	}
	b := body{service: c.service, sdp: offer, info: c.info(c.priority, priority)}
	if priority == mc.Emergency && h.config.EmergencyAlert {
		b.report = h.emergencyReport(c.service)
	}
	if c.isPrivate() {
		c.askForPrivateCall(m, &b)
	}
	h.setBody(m, b)
}

func (c *call) info(was, priority mc.Priority) *mcinfo.Info {
	h := c.h
	info := &mcinfo.Info{SessionType: mcinfo.Prearranged, RequestURI: c.group(), ClientID: h.clientID}
	if c.chat {
		info.SessionType = mcinfo.Chat
	}
	if c.broadcast {
		info.Broadcast = mcinfo.True
	}
	if c.temporary {
		info.AssociatedGroupID = h.groupOf(c.service)
	}
	switch {
	case priority == mc.Emergency:
		info.Emergency, info.Alert = mcinfo.True, mcinfo.FlagOf(h.config.EmergencyAlert)
	case priority == mc.ImminentPeril:
		info.ImminentPeril = mcinfo.True
	case was == mc.Emergency:
		info.Emergency = mcinfo.False
	case was == mc.ImminentPeril:
		info.ImminentPeril = mcinfo.False
	}
	return info
}

func (c *call) sendInvite(m *sipmsg.Message, onAnswer func(*sdp.Session)) {
	c.inviting = true
	c.h.send(m, func(r *sipmsg.Message, out *sipstack.Outgoing) {
		c.inviting = false
		if r == nil || r.Status >= 300 {
			if c.dialog == nil {
				c.end()
			}
			return
		}
		if c.dialog == nil {
			c.dialog = sipstack.CallerDialog(out.Request, r)
		}
		c.after(c.h.config.Latency, func() {
			ack := c.dialog.NewAck(out.Request, 70)
			outgoingSIP.apply(c.h, &sentMessage{Message: ack})
			out.Ack(ack)
			parts, _ := r.Parts()
			part, _ := parts.Find(sdp.Type)
			answer, err := sdp.Parse(part.Content)
			if err == nil {
				c.follow(answer)
				c.noteReleaseRight(r)
				c.establish(r)
				onAnswer(answer)
			}
		})
	})
}

// establish starts the session timer, for which this side refreshes (RFC 4028 7.2 and 9).
func (c *call) establish(response *sipmsg.Message) {
	c.established = true
	c.refreshes++
	seconds, err := strconv.Atoi(response.Value("Session-Expires").Main)
	if err != nil || !c.h.behaviour.refreshesSessions {
		return
	}
	wait, generation := time.Duration(seconds)*time.Second/2, c.refreshes
	if c.h.varies(EarlyRefresh) {
		wait = 700 * time.Millisecond
	}
	c.after(wait, func() {
		if generation != c.refreshes || c.inviting || c.leaving {
			return
		}
		if !c.h.varies(EarlyRefresh) {
			m := c.newInvite()
			m.SetBody(sdpPart(c.description))
			c.sendInvite(m, func(*sdp.Session) {})
			return
		}
		c.h.send(newUpdate(c.dialog), func(r *sipmsg.Message, _ *sipstack.Outgoing) {
			if r != nil && r.Status == 200 && !c.ended {
				c.establish(r)
			}
		})
	})
}

// newUpdate refreshes a session.
func newUpdate(d *sipstack.Dialog) *sipmsg.Message {
	m := d.NewRequest("UPDATE", 70)
	m.Add("Supported", "timer")
	m.Add("Session-Expires", strconv.Itoa(sessionInterval)+";refresher=uac")
	return m
}

// setPriority tells the user what the call now is.
func (c *call) setPriority(priority mc.Priority, initial bool) {
	h := c.h
	c.priority = priority
	h.session.shown = slices.DeleteFunc(h.session.shown, tellsPriority)
	if initial {
		h.show(mmi.ShowsCall)
		c.beginPrivateMedia()
	}
	if initial && h.varies(FollowsConference) && !c.broadcast && !c.isPrivate() {
		h.followConference(c)
	}
	switch {
	case priority == mc.Emergency:
		h.show(mmi.ShowsEmergencyCall)
	case priority == mc.ImminentPeril:
		h.show(mmi.ShowsImminentPerilCall)
	case !initial:
		h.show(mmi.ShowsNormalCall)
	}
}

// leave ends the transmission or reception first, and then the session (6.2.4.1).
func (c *call) leave() {
	c.leaving = true
	switch {
	case c.inUse:
		c.leaveSessionCall(func() {})
	case c.hasFloorControl(), c.duplex: // TS 24.380 6.2.4.7.2
		c.enter(noPermission)
		c.bye()
	case c.state == hasPermission || c.state == queued:
		c.endTransmission()
	case c.receptionIn(receiving) != nil:
		c.endReception(c.receptionIn(receiving))
	case c.state != pendingEnd && c.receptionIn(pendingRelease) == nil && c.established:
		c.bye()
	}
}

func (c *call) bye() {
	c.established, c.state = false, noPermission
	c.h.send(c.dialog.NewRequest("BYE", 70), func(*sipmsg.Message, *sipstack.Outgoing) { c.end() })
}
