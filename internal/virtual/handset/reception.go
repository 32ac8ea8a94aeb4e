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

func (c *call) naming(kind tc.Type, r *reception) *tc.Message {
	return &tc.Message{Type: kind, MediaSSRC: r.audio, VideoSSRC: r.video, Indicator: c.indicator()}
}

// requestReception is 6.2.5.3.3.
func (c *call) requestReception(r *reception) {
	m := c.naming(tc.ReceiveMediaRequest, r)
	m.UserID, r.state = c.userID(), pendingReception
	c.persist(m, func() bool { return r.state == pendingReception }, func() { r.state = terminated })
}

// endReception is 6.2.5.5.3.
func (c *call) endReception(r *reception) {
	r.state = pendingRelease
	m := c.naming(tc.MediaReceptionEndRequest, r)
	c.persist(m, func() bool { return r.state == pendingRelease }, func() { c.receptionEnded(r) })
}

func (c *call) receptionEnded(r *reception) {
	r.state = terminated
	if c.leaving {
		c.leave()
	}
}

func (c *call) receptionGranted(r *reception) {
	r.state = receiving
	c.h.show(mmi.ShowsReceiving)
	if c.broadcast {
		c.h.show(mmi.ShowsBroadcastReception)
	}
}

// receptionControl takes a message that names a transmitter.
func (c *call) receptionControl(m *tc.Message) {
	h := c.h
	i := slices.IndexFunc(c.receptions, func(r *reception) bool { return *r.audio == *m.MediaSSRC })
	if i < 0 {
		if m.Type == tc.MediaTransmissionNotification {
			r := &reception{audio: m.MediaSSRC, video: cmp.Or(m.VideoSSRC, m.MediaSSRC)}
			c.receptions = append(c.receptions, r)
			h.show(mmi.ShowsAnnounced)
			if m.ReceptionMode != nil && *m.ReceptionMode == tc.AutomaticReception {
				c.receptionGranted(r)
			}
		}
		return
	}
	switch r := c.receptions[i]; {
	case m.Type == tc.ReceiveMediaResponse && r.state == pendingReception:
		r.state = terminated
		if m.Result != nil && *m.Result == 1 {
			c.receptionGranted(r)
		}
	case m.Type == tc.MediaReceptionOverride && r.state == receiving:
		h.show(mmi.ShowsOverridden)
		c.endReception(r)
	case m.Type == tc.MediaReceptionEndRequest:
		if r.state != terminated {
			r.state = terminated
			h.show(mmi.ShowsReceptionEnded)
		}
		c.write(&tc.Message{Type: tc.MediaReceptionEndResponse, MediaSSRC: r.audio, VideoSSRC: r.video})
	case m.Type == tc.MediaReceptionEndResponse && r.state == pendingRelease:
		c.receptionEnded(r)
	case m.Type == tc.TransmissionEndNotify:
		h.show(mmi.ShowsTransmissionEnded)
	}
}
