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

type callState struct {
	calls []*call
	// What faults carry over from one call to the next.
	firstTag         string
	firstTransmitter *uint32
	receptionShown   bool
}

// callKind is what the user asked for, or what the server announced.
type callKind struct {
	chat, broadcast, manual, temporary, preEstablished bool
	priority                                           mc.Priority
}

// call is a group session of TS 24.281 9.2.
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
	protection, err := h.protection(map[bool]string{false: h.config.GroupA, true: h.config.GroupT}[kind.temporary])
	if err != nil && !kind.preEstablished { // which belongs to no group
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
			if channel == media.Control && h.has(ReplaysSRTCP) {
				pass()
			}
			map[bool]*loss{true: h.controlLoss, false: mediaLoss}[channel == media.Control].carry(true, pass)
		},
	})
	if err != nil {
		return nil
	}
	s.calls = append(s.calls, c)
	return c
}

func (c *call) end() {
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
	return fmt.Sprintf("%s;%s;%s;audio;video", c.h.contact(), mc.MCVideo.MediaTag(), sipmsg.FeatureTag(mc.ICSITag, mc.MCVideo.ICSI()))
}

// newInvite starts an INVITE or re-INVITE (9.2.1.2.1.1).
func (c *call) newInvite() *sipmsg.Message {
	m := c.h.newRequest("INVITE", c.h.config.Server)
	if c.dialog != nil {
		m = c.dialog.NewRequest("INVITE", 70)
	}
	m.Add("Contact", c.contact())
	m.Add("Supported", "timer")
	m.Add("Session-Expires", strconv.Itoa(sessionInterval))
	m.Add("Accept-Contact", "*;"+mc.MCVideo.MediaTag()+";require;explicit")
	askFor(m, mc.MCVideo)
	return m
}

// invite starts the call, or changes its priority (9.2.1.2.1.3 to 9.2.1.2.1.5).
func (c *call) invite(priority mc.Priority) {
	h, m, initial, was := c.h, c.newInvite(), c.dialog == nil, c.priority
	implicit := !c.preEstablished && !h.has(NoImplicitRequest) && (initial || priority != mc.Normal || !h.varies(CoreOnly))
	offer := sipmsg.Part{Type: sdp.Type, Content: c.makeOffer(implicit).Marshal()}
	if c.preEstablished {
		m.Add("Accept", sdp.Type)
		m.SetBody(offer)
	} else {
		m.Add("Accept", sdp.Type+", "+mc.MCVideo.InfoType())
		switch {
		case initial && c.manual && !h.has(AlwaysAutoMode):
			m.Add("Answer-Mode", "Manual")
		case initial && !h.varies(CoreOnly):
			m.Add("Answer-Mode", "Auto")
		}
		if marked := priority; (priority != mc.Normal || was != mc.Normal) && !h.has(NoResourcePriority) {
			if marked == mc.ImminentPeril && h.has(PerilAsEmergencyPriority) {
				marked = mc.Emergency
			}
			m.Add("Resource-Priority", h.config.ResourcePriority[marked])
		}
		parts := sipmsg.Parts{offer, h.infoPart(mc.MCVideo, c.info(was, priority))}
		if priority == mc.Emergency && h.config.EmergencyAlert {
			parts = append(parts, h.emergencyReport())
		}
		h.setParts(m, mc.MCVideo, parts...)
	}
	c.sendInvite(m, func(answer *sdp.Session) {
		if !c.preEstablished {
			c.setPriority(priority, initial)
		}
		c.negotiated(answer, implicit)
	})
}

func (c *call) info(was, priority mc.Priority) mcinfo.Info {
	h := c.h
	info := mcinfo.Info{SessionType: mcinfo.Prearranged, RequestURI: h.config.GroupA, ClientID: h.clientID}
	if c.chat != h.has(WrongSessionType) {
		info.SessionType = mcinfo.Chat
	}
	if c.broadcast && !h.has(NoBroadcastInd) {
		info.Broadcast = mcinfo.True
	}
	if c.temporary {
		if info.RequestURI = h.config.GroupT; !h.has(NoAssociatedGroup) {
			info.AssociatedGroupID = h.config.GroupA
		}
	}
	switch {
	case priority == mc.Emergency:
		info.Emergency, info.Alert = mcinfo.True, mcinfo.FlagOf(h.config.EmergencyAlert)
	case priority == mc.ImminentPeril:
		info.ImminentPeril = mcinfo.True
	case was == mc.Emergency:
		info.Emergency = mcinfo.FlagOf(h.has(EmergencyIndStays))
	case was == mc.ImminentPeril:
		info.ImminentPeril = mcinfo.FlagOf(h.has(PerilIndStays))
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
			if c.h.has(AckWithOtherCallID) {
				ack.Set("Call-ID", sipmsg.Token())
			}
			out.Ack(ack)
			parts, _ := r.Parts()
			part, _ := parts.Find(sdp.Type)
			if answer, err := sdp.Parse(part.Content); err == nil {
				c.follow(answer)
				c.establish(r)
				onAnswer(answer)
			}
		})
	})
}

// establish starts the session timer, for which this side refreshes (RFC 4028 7.2 and 9).
func (c *call) establish(response *sipmsg.Message) {
	s := c.h.session
	if c.established = true; !c.preEstablished {
		s.firstTag = cmp.Or(s.firstTag, c.dialog.Remote.Param("tag"))
	}
	seconds, err := strconv.Atoi(response.Value("Session-Expires").Main)
	if c.refreshes++; err != nil || c.h.has(NoSessionRefresh) {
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
			m.SetBody(sipmsg.Part{Type: sdp.Type, Content: c.description.Marshal()})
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
	if c.priority = priority; initial {
		h.show(mmi.ShowsCall, "")
	}
	if initial && h.varies(FollowsConference) && !c.broadcast {
		h.followConference(c)
	}
	switch {
	case priority == mc.Emergency:
		h.show(mmi.ShowsEmergencyCall, EmergencyNotShown)
	case priority == mc.ImminentPeril:
		h.show(mmi.ShowsImminentPerilCall, PerilNotShown)
	case !initial:
		h.show(mmi.ShowsNormalCall, "")
	}
}

// leave ends the transmission or reception first, and then the session (6.2.4.1).
func (c *call) leave() {
	c.leaving = true
	switch {
	case c.state == hasPermission || c.state == queued:
		c.endTransmission()
	case c.receptionIn(receiving) != nil:
		c.endReception(c.receptionIn(receiving))
	case c.state != pendingEnd && c.receptionIn(pendingRelease) == nil && c.established:
		c.bye()
	}
}

func (c *call) bye() {
	h, d := c.h, *c.dialog
	c.established, c.state = false, noPermission
	switch {
	case h.has(ByeToPSI):
		d.Target = h.config.Server
	case h.has(ByeRouteReversed):
		d.Route = slices.Clone(d.Route)
		slices.Reverse(d.Route)
	case h.has(ByeRepeatsCSeq) && d.LocalSeq > 0:
		d.LocalSeq--
	case h.has(ByeWithFirstTag):
		d.Remote = d.Remote.With("tag", h.session.firstTag)
	}
	h.send(d.NewRequest("BYE", 70), func(*sipmsg.Message, *sipstack.Outgoing) { c.end() })
}
