package call

import (
	"math/rand/v2"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/tc"
)

// A message that wants an answer is sent up to three times, a second apart (TS 24.581 11: T4 and C4, and their like).
const (
	resendEvery = time.Second
	maxSends    = 3
)

// receptionGranted is the Result of a Receive Media Response that grants (TS 24.581 9.2.3.17).
const receptionGranted = 1

// control is the transmission control or floor control server of a call. It sends what the case orders; by itself it only
// acknowledges, resends, and answers a repeat again.
type control struct {
	ssrc, clientSSRC uint32
	confirmedSSRC    *uint32 // the mc_ssrc of the SS's last answer that had one
	sequence         map[tc.Type]uint16
	// awaited holds the SS's messages by the answer that stops their resending.
	awaited map[subject]*tc.Message
	history history
}

func newControl(protected bool) control {
	return control{
		ssrc:     rand.Uint32(),
		sequence: map[tc.Type]uint16{},
		awaited:  map[subject]*tc.Message{},
		history:  newHistory(protected),
	}
}

// negotiated notes what the SS's answer does with the client's offer.
func (c *Call) negotiated(grant Grant) {
	c.streams.graceUntil = c.now().Add(grace)
	if c.controlParameters(c.remote).Has("mc_implicit_request") {
		c.control.history.implicitRequest(c.kind.Indicator(), grant, c.now())
	}
	// The caller of a video broadcast needs no grant (TS 24.581 6.2.4.2.2).
	startsBroadcast := c.kind.Broadcast && !c.established && !c.hasFloorControl()
	if grant == Granted || startsBroadcast || c.remote.Find("application") == nil {
		c.control.history.forget(tc.TransmissionEndRequest)
		c.beginTransmission()
	}
}

// UserActs tells the call that the user is about to do something, whatever it is. A request that the client is free
// to make again is then new when it next comes. Else it would look like a repeat for some seconds.
func (c *Call) UserActs() { c.control.history.userActs(c.now()) }

// Send sends a message, as the reply to a request unless that is nil, and starts or stops media to suit.
func (c *Call) Send(m, request *tc.Message) error {
	c.control.history.sending(m, request)
	switch m.Type.Twin() {
	case tc.TransmissionGranted:
		c.beginTransmission()
	case tc.TransmissionRevoked, tc.TransmissionEndRequest, tc.TransmissionEndResponse:
		c.endTransmission()
	case tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse, tc.MediaReceptionOverride, tc.TransmissionEndNotify:
		c.stopPlaying()
	default:
	}
	if answers := answersTo(m); len(answers) > 0 {
		c.control.awaited[answers[0]] = m
		c.resendLater(answers[0], m, 1)
	}
	err := c.write(m)
	c.followFloor(m, request)
	if startsReception(m) {
		c.transmitter().Play(c.media, c.format)
	}
	return err
}

func grantsReception(m *tc.Message) bool {
	return m.Type == tc.ReceiveMediaResponse && m.Result != nil && *m.Result == receptionGranted
}

func startsReception(m *tc.Message) bool {
	return grantsReception(m) || m.ReceptionMode != nil && *m.ReceptionMode == tc.AutomaticReception
}

func (c *Call) resendLater(answer subject, m *tc.Message, sent int) {
	c.after(resendEvery, func() {
		if c.control.awaited[answer] == m && sent < maxSends {
			_ = c.write(m) // it was written once, and a packet may be lost
			c.resendLater(answer, m, sent+1)
		}
	})
}

func (c *Call) write(m *tc.Message) error {
	options := c.config.Settings.Media
	m.SSRC = c.headerSSRC()
	data, err := m.Marshal(tc.Dialect{Release18: options.Release == 18, VideoSSRCField: options.VideoSSRCField})
	if err != nil {
		return err
	}
	c.control.history.written(m, c.now())
	return c.media.Send(media.Control, data)
}

func (c *Call) receiveControl(p media.Packet) {
	if p.Err != nil {
		c.server.OnControl(p, nil, p.Err)
		return
	}
	messages, err := tc.Parse(p.Plain)
	if err != nil {
		c.server.OnControl(p, nil, err)
	}
	for _, m := range messages {
		if !m.Type.Known() || m.Type.Service() != c.config.Service { // so the server ignores it
			c.server.OnControl(p, m, nil)
			continue
		}
		c.noteSender(m.SSRC)
		if m.WantAck {
			_ = c.write(m.Acknowledge(tc.SourceControlling)) // the client asks again if it is lost
		}
		delete(c.control.awaited, subjectOf(m))
		repeat, answer := c.control.history.hear(m, p.At)
		switch {
		case !repeat:
			c.server.OnControl(p, m, err)
		case answer != nil:
			_ = c.write(answer)
		}
	}
}
