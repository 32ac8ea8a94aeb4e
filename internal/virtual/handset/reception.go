package handset

import (
	"cmp"
	"slices"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/tc"
)

// receptionState is that of TS 24.581 6.2.5.
type receptionState int

const (
	announced receptionState = iota
	pendingReception
	receiving
	pendingRelease
	terminated
)

// reception is the basic reception control of one transmitter.
type reception struct {
	state        receptionState
	audio, video *uint32
}

// receptionIn returns the latest reception if it is in that state.
func (c *call) receptionIn(state receptionState) *reception {
	if n := len(c.receptions); n > 0 && c.receptions[n-1].state == state {
		return c.receptions[n-1]
	}
	return nil
}

func (c *call) naming(kind tc.Type, r *reception, wrongWith Fault) *tc.Message {
	m := &tc.Message{Type: kind, MediaSSRC: r.audio, VideoSSRC: r.video, Indicator: c.indicator()}
	if c.h.has(wrongWith) {
		m.MediaSSRC = &c.source.AudioSSRC
	}
	return m
}

// requestReception is 6.2.5.3.3.
func (c *call) requestReception(r *reception) {
	m := c.naming(tc.ReceiveMediaRequest, r, OwnSSRCInRequest)
	m.UserID, r.state = c.userID(), pendingReception
	c.persist(m, func() bool { return r.state == pendingReception }, func() { r.state = terminated })
}

// endReception is 6.2.5.5.3.
func (c *call) endReception(r *reception) {
	r.state = pendingRelease
	c.persist(c.naming(tc.MediaReceptionEndRequest, r, OwnSSRCInEnd), func() bool { return r.state == pendingRelease }, func() { c.receptionEnded(r) })
}

func (c *call) receptionEnded(r *reception) {
	if r.state = terminated; c.leaving {
		c.leave()
	}
}

func (c *call) receptionGranted(r *reception) {
	h, s := c.h, c.h.session
	if r.state = receiving; !s.receptionShown || !h.has(ReceptionShownOnce) {
		h.show(mmi.ShowsReceiving, ReceptionNotShown)
	}
	if s.receptionShown = true; c.broadcast && !h.has(ReceptionNotShown) {
		h.show(mmi.ShowsBroadcastReception, BroadcastNotShown)
	}
}

// receptionControl takes a message that names a transmitter.
func (c *call) receptionControl(m *tc.Message) {
	h := c.h
	i := slices.IndexFunc(c.receptions, func(r *reception) bool { return *r.audio == *m.MediaSSRC })
	if i < 0 {
		if m.Type == tc.MediaTransmissionNotification {
			r := &reception{audio: m.MediaSSRC, video: cmp.Or(m.VideoSSRC, m.MediaSSRC)}
			c.receptions, h.session.firstTransmitter = append(c.receptions, r), cmp.Or(h.session.firstTransmitter, r.audio)
			if h.show(mmi.ShowsAnnounced, AnnouncementNotShown); m.ReceptionMode != nil && *m.ReceptionMode == tc.AutomaticReception {
				c.receptionGranted(r)
			}
		}
		return
	}
	switch r := c.receptions[i]; {
	case m.Type == tc.ReceiveMediaResponse && r.state == pendingReception:
		if r.state = terminated; m.Result != nil && *m.Result == 1 {
			c.receptionGranted(r)
		}
	case m.Type == tc.MediaReceptionOverride && r.state == receiving && !h.has(OverrideIgnored):
		h.show(mmi.ShowsOverridden, "")
		c.endReception(r)
	case m.Type == tc.MediaReceptionEndRequest:
		if r.state != terminated {
			r.state = terminated
			h.show(mmi.ShowsReceptionEnded, ReceptionEndNotShown)
		}
		response := &tc.Message{Type: tc.MediaReceptionEndResponse, MediaSSRC: r.audio, VideoSSRC: r.video}
		if h.has(FirstTransmitterSticks) {
			response.MediaSSRC = h.session.firstTransmitter
		}
		c.write(response)
	case m.Type == tc.MediaReceptionEndResponse && r.state == pendingRelease:
		c.receptionEnded(r)
	case m.Type == tc.TransmissionEndNotify:
		h.show(mmi.ShowsTransmissionEnded, EndNotifyNotShown)
	}
}
