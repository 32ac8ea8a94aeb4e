package handset

import (
	"slices"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/tc"
)

// T100 to T104, and their counters (TS 24.581 11).
const (
	retryAfter = time.Second
	maxTries   = 3
)

// transmissionState is that of TS 24.581 6.2.4.
type transmissionState int

const (
	noPermission transmissionState = iota
	pendingRequest
	hasPermission
	queued
	pendingEnd
)

// participant is the transmission participant of a call.
type participant struct {
	state      transmissionState
	changes    int  // of state, so that a timer of an earlier one does nothing
	asking     bool // for its queue position
	source     *media.Source
	stored     []*tc.Message // came before the 200 (6.2.4.2.2)
	receptions []*reception
}

func newParticipant() participant { return participant{source: media.NewSource()} }

func (c *call) enter(state transmissionState) {
	c.state, c.asking = state, false
	c.changes++
	if state == hasPermission && c.h.behaviour.sendsMedia {
		c.source.Play(c.media, c.format)
	} else if c.h.behaviour.stopsMedia {
		c.source.Stop()
	}
}

// negotiated is 6.2.4.2.2, and its like after a re-INVITE.
func (c *call) negotiated(offer, answer *sdp.Session) {
	switch {
	case c.duplex, c.private == mc.RemoteAmbient: // an ambient call's request is for the other client (TS 24.281 6.4)
	case c.hasFloorControl():
		c.floorNegotiated(offer, answer)
	case answer.ControlParameters().Has("mc_granted"):
		c.granted()
	case c.broadcast && offer.ControlParameters().Has("mc_granted") && c.h.varies(BroadcastsAtOnce): // its first offer
		c.granted()
	case offer.ControlParameters().Has("mc_implicit_request"):
		c.enter(pendingRequest)
		c.retry(c.transmissionRequest(), 1, c.stillInState(), func() { c.enter(noPermission) })
	}
	for _, m := range c.stored {
		c.control(m)
	}
	c.stored = nil
}

func (c *call) stillInState() func() bool {
	changes := c.changes
	return func() bool { return c.changes == changes }
}

// persist sends a request, and again while pending holds.
func (c *call) persist(m *tc.Message, pending func() bool, giveUp func()) {
	c.write(m)
	c.retry(m, 1, pending, giveUp)
}

func (c *call) retry(m *tc.Message, tries int, pending func() bool, giveUp func()) {
	c.after(c.retryTimer(m.Type), func() {
		switch {
		case !pending() || !c.established:
		case tries == maxTries:
			giveUp()
		default:
			c.write(m)
			c.retry(m, tries+1, pending, giveUp)
		}
	})
}

func (c *call) write(m *tc.Message) {
	dialect := tc.Dialect{Release18: c.h.varies(Release18)}
	if c.h.varies(Release18Field23) {
		dialect = tc.Dialect{Release18: true, VideoSSRCField: 23}
	}
	sent := *m // a repeat starts from the original
	sent.SSRC = c.source.AudioSSRC
	if c.ssrcs.agreed() {
		sent.SSRC = c.ssrcs.server
	}
	outgoingControl.apply(c.h, &sent)
	if editor := c.h.config.Editor; editor != nil {
		editor.Control(&sent)
	}
	data, err := sent.Marshal(dialect)
	if err == nil && c.h.online() {
		_ = c.media.Send(media.Control, data) // its timer covers a loss
	}
}

func (c *call) indicator() *tc.Indicator {
	switch {
	case c.priority == mc.Emergency:
		return new(tc.Emergency)
	case c.priority == mc.ImminentPeril:
		return new(tc.ImminentPeril)
	case c.broadcast:
		return new(tc.Broadcast)
	case c.h.varies(CoreOnly):
		return nil
	}
	return new(tc.Normal)
}

func (c *call) userID() string { return c.h.config.ServiceIDs[c.service] }

func (c *call) transmissionRequest() *tc.Message {
	return &tc.Message{Type: tc.TransmissionRequest, Indicator: c.indicator()}
}

// requestTransmission is 6.2.4.3.2.
func (c *call) requestTransmission() {
	c.enter(pendingRequest)
	c.persist(c.transmissionRequest(), c.stillInState(), func() { c.enter(noPermission) })
}

// endTransmission is 6.2.4.5.3 and 6.2.4.9.4.
func (c *call) endTransmission() {
	m := &tc.Message{
		Type: tc.TransmissionEndRequest, UserID: c.userID(),
		MediaSSRC: c.release18(&c.source.AudioSSRC), VideoSSRC: &c.source.VideoSSRC,
	}
	c.enter(pendingEnd)
	c.persist(m, c.stillInState(), c.transmissionEnded)
}

// release18 keeps a field that Release 16 does not have out of its messages.
func (c *call) release18(ssrc *uint32) *uint32 {
	if c.h.varies(Release18) || c.h.varies(Release18Field23) {
		return ssrc
	}
	return nil
}

func (c *call) transmissionEnded() {
	c.enter(noPermission)
	if c.leaving {
		c.leave()
	}
}

func (c *call) granted() {
	c.enter(hasPermission)
	c.h.show(mmi.ShowsGranted)
}

// repeated lists the messages of the server that come again if they are lost.
var repeated = []tc.Type{
	tc.TransmissionRejected, tc.QueuePositionInfo, tc.ReceiveMediaResponse,
	tc.TransmissionEndRequest, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse,
	tc.FloorDeny, tc.FloorRevoke, tc.FloorQueuePositionInfo,
}

func (c *call) receive(p media.Packet) {
	if c.h.online() && p.Channel == media.Audio && c.hasFloorControl() {
		c.hearSpeech()
	}
	if !c.h.online() || p.Channel != media.Control {
		return
	}
	messages, _ := tc.Parse(p.Plain)
	for _, m := range messages {
		handle := c.h.inSession(func() {
			switch {
			case c.ended, !m.Type.Known(), m.Type.Service() != c.service:
			case c.ssrcs.agreed() && m.SSRC != c.ssrcs.own: // it is for another call
			case c.dialog == nil || c.inviting && c.state == noPermission && m.Type.Twin() == tc.TransmissionGranted:
				c.stored = append(c.stored, m)
			default:
				c.control(m)
			}
		})
		comesAgain := m.WantAck || slices.Contains(repeated, m.Type)
		c.h.controlLoss.carry(comesAgain, func() { c.h.config.Clock.AfterFunc(c.h.config.Latency, handle) })
	}
}

// admit acknowledges a message if it asks for that, and reports whether to act on it.
func (c *call) admit(m *tc.Message) bool {
	h := c.h
	received := receivedControl{Message: m}
	incomingControl.apply(h, &received)
	if m.WantAck {
		ack := m.Acknowledge(tc.SourceParticipant)
		keepsBit := h.varies(CoreOnly) || c.hasFloorControl() && h.varies(EarlierFloorFields)
		if keepsBit && ack.AckedSubtype != nil { // 9.2.3.10 keeps the acknowledgement bit
			*ack.AckedSubtype |= tc.AckBit
		}
		c.write(ack)
	}
	return !received.ignored
}

// control is 6.2.4.3 to 6.2.4.9.
func (c *call) control(m *tc.Message) {
	h := c.h
	if c.preEstablished || m.Type == tc.Connect || m.Type == tc.Disconnect {
		c.sessionControl(m)
		return
	}
	if c.hasFloorControl() {
		c.floorControl(m)
		return
	}
	if !c.admit(m) {
		return
	}
	waiting := c.state == pendingRequest || c.state == queued
	switch {
	case m.Type == tc.TransmissionGranted && waiting:
		c.granted()
	case m.Type == tc.TransmissionRejected && c.state == pendingRequest:
		c.enter(noPermission)
		h.show(mmi.ShowsRejected)
	case m.Type == tc.QueuePositionInfo && waiting:
		c.enter(queued)
		h.show(mmi.ShowsQueued)
	case m.Type == tc.TransmissionCancelRequestNotify && c.state == queued:
		c.enter(noPermission)
	case m.Type == tc.MediaReceptionNotification && c.state == hasPermission:
		h.show(mmi.ShowsReceiver)
	case m.Type == tc.TransmissionRevoked && c.state == hasPermission:
		h.show(mmi.ShowsRevoked)
		if m.Cause == nil || m.Cause.Code != tc.CauseQueued {
			c.endTransmission()
			return
		}
		c.enter(queued)
		c.asking = true
		c.persist(&tc.Message{Type: tc.QueuePositionRequest}, c.stillInState(), c.endTransmission)
	case m.Type == tc.TransmissionEndRequest:
		if c.state == hasPermission {
			c.enter(noPermission)
			h.show(mmi.ShowsRevoked)
		}
		c.write(&tc.Message{Type: tc.TransmissionEndResponse, UserID: c.userID()})
	case m.Type == tc.TransmissionEndResponse && c.state == pendingEnd:
		c.transmissionEnded()
	case m.MediaSSRC != nil:
		c.receptionControl(m)
	}
}
