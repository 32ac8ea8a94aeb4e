package ss

import (
	"math/rand/v2"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// A message that wants an answer is sent up to three times, a second apart (TS 24.581 11: T4 and C4, and their like).
const (
	repeatEvery = time.Second
	maxSends    = 3
)

// control is the transmission control server of a call. It sends what the case orders; by itself it
// only repeats, and tells a repeated message from a new one, which the protocol has no number for.
type control struct {
	ssrc uint32
	// heard holds the messages whose repeats are not news, each with the reply that a repeat gets again.
	heard map[exchange]*tc.Message
	// awaited holds the SS's messages by the answer that stops their repeats.
	awaited  map[exchange]*tc.Message
	sequence map[tc.Type]uint16
	plane
}

// exchange identifies a message of the client.
type exchange struct {
	kind        tc.Type
	acked       string // name and subtype
	transmitter uint32
}

func newControl() control {
	return control{ssrc: rand.Uint32(), heard: map[exchange]*tc.Message{}, awaited: map[exchange]*tc.Message{}, sequence: map[tc.Type]uint16{}}
}

func exchangeOf(m *tc.Message) exchange {
	x := exchange{kind: m.Type}
	switch m.Type {
	case tc.Ack:
		if x.acked = m.AckedName; m.AckedSubtype != nil {
			x.acked += string('a' + *m.AckedSubtype&0x0f)
		}
	case tc.ReceiveMediaRequest, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse:
		if m.MediaSSRC != nil { // each announced transmission has its own
			x.transmitter = *m.MediaSSRC
		}
	default:
	}
	return x
}

// Indicator is the call's Transmission Indicator.
func (k Kind) Indicator() tc.Indicator {
	switch {
	case k.Priority == mc.Emergency:
		return tc.Emergency
	case k.Priority == mc.ImminentPeril:
		return tc.ImminentPeril
	case k.Broadcast:
		return tc.Broadcast
	}
	return tc.Normal
}

// Transmitter is the SSRC of the transmission that was announced last.
func (c *Call) Transmitter() uint32 {
	defer c.locked()()
	if c.source == nil {
		return 0
	}
	return c.source.AudioSSRC
}

// Default returns a message of the SS with the contents of TS 36.579-1 5.5.11.
func (c *Call) Default(kind tc.Type) *tc.Message {
	defer c.locked()()
	userA, userB := c.user.ServiceID(mc.MCVideo), string(c.server.settings.Identities.MCVideo.UserB)
	m, indicator := &tc.Message{Type: kind}, new(c.kind.Indicator())
	if kind == tc.MediaTransmissionNotification || c.source == nil {
		c.stopPlaying()
		c.source = media.NewSource()
	}
	transmitter := func() { m.MediaSSRC, m.VideoSSRC = &c.source.AudioSSRC, &c.source.VideoSSRC }
	sequence := func() *uint16 { c.sequence[kind]++; return new(c.sequence[kind]) }
	switch kind {
	case tc.TransmissionGranted:
		m.Duration, m.MediaSSRC, m.Indicator = new(uint16(128)), new(c.clientSSRC()), indicator
	case tc.TransmissionRejected:
		m.Cause, m.Indicator = &tc.Cause{Code: 255, Phrase: "Other reason"}, indicator
	case tc.ArbitrationTaken:
		m.GrantedParty, m.MayRequest, m.Sequence, m.Indicator, m.MediaSSRC = userA, new(uint16(1)), sequence(), indicator, new(c.clientSSRC())
	case tc.TransmissionRevoked:
		m.Cause, m.Indicator = &tc.Cause{Code: tc.CauseQueued, Phrase: "Queue the transmission"}, indicator
	case tc.QueuePositionInfo:
		m.Queue, m.Indicator = &tc.Queue{Position: 1}, indicator
	case tc.MediaTransmissionNotification:
		m.UserID, m.MayRequest, m.Indicator, m.ReceptionMode = userB, new(map[bool]uint16{false: 1}[c.kind.Broadcast]), indicator, new(uint16(tc.ManualReception))
		transmitter()
	case tc.ReceiveMediaResponse:
		m.Result, m.Indicator = new(uint16(1)), indicator
		transmitter()
	case tc.MediaReceptionNotification:
		m.UserID = userB
	case tc.MediaReceptionOverride:
		m.UserID, m.OverridingID, m.OverriddenID = userA, userB, userA
		transmitter()
	case tc.TransmissionEndNotify: // the table names user A, but it is user B's transmission that ends
		m.UserID = userB
		transmitter()
	case tc.TransmissionIdle:
		m.Sequence, m.Indicator = sequence(), indicator
	case tc.TransmissionEndRequest:
		m.UserID, m.Cause = userA, &tc.Cause{Code: 8, Phrase: "No receiving participant"}
	case tc.TransmissionEndResponse:
		m.UserID = userA
	case tc.MediaReceptionEndRequest:
		m.Indicator = indicator
		transmitter()
	case tc.MediaReceptionEndResponse:
		transmitter()
	default:
	}
	return m
}

// ExpectRequest makes the next Transmission Request a new one, even if it equals the last.
func (c *Call) ExpectRequest() {
	defer c.locked()()
	delete(c.heard, exchange{kind: tc.TransmissionRequest})
}

// answered notes an SDP answer. A client repeats an implicit request as an explicit one (TS 24.581 6.2.4.4.3).
func (c *Call) answered(implicitRequest, permitted bool) {
	if implicitRequest {
		c.heard[exchange{kind: tc.TransmissionRequest}] = nil
	}
	if c.graceUntil = c.server.clock.Now().Add(grace); permitted {
		delete(c.heard, exchange{kind: tc.TransmissionEndRequest})
		c.beginTransmission()
	}
}

// Send sends a message, as the reply to a request unless that is nil, and starts or stops media to suit.
func (c *Call) Send(m, request *tc.Message) error {
	defer c.locked()()
	if request != nil {
		c.heard[exchangeOf(request)] = m
	}
	var answer *tc.Message
	switch m.Type {
	case tc.TransmissionGranted:
		delete(c.heard, exchange{kind: tc.TransmissionEndRequest})
		c.beginTransmission()
	case tc.QueuePositionInfo:
		delete(c.heard, exchange{kind: tc.TransmissionEndRequest})
	case tc.TransmissionRevoked:
		delete(c.heard, exchange{kind: tc.QueuePositionRequest})
		c.endTransmission()
	case tc.TransmissionEndRequest:
		answer = &tc.Message{Type: tc.TransmissionEndResponse}
		c.endTransmission()
	case tc.TransmissionEndResponse:
		c.endTransmission()
	case tc.MediaReceptionEndRequest:
		answer = &tc.Message{Type: tc.MediaReceptionEndResponse, MediaSSRC: m.MediaSSRC}
		c.stopPlaying()
	case tc.MediaReceptionEndResponse, tc.MediaReceptionOverride, tc.TransmissionEndNotify:
		c.stopPlaying()
	default:
	}
	if m.WantAck {
		answer = m.Acknowledge(tc.SourceParticipant)
	}
	if answer != nil {
		x := exchangeOf(answer)
		delete(c.heard, x)
		c.awaited[x] = m
		c.repeat(x, m, 1)
	}
	err := c.write(m)
	if m.Type == tc.ReceiveMediaResponse && *m.Result == 1 || m.ReceptionMode != nil && *m.ReceptionMode == tc.AutomaticReception {
		c.source.Play(c.media, c.format)
	}
	return err
}

func (c *Call) repeat(x exchange, m *tc.Message, sent int) {
	c.server.after(repeatEvery, func() {
		if c.awaited[x] == m && sent < maxSends && !c.ended {
			_ = c.write(m)
			c.repeat(x, m, sent+1)
		}
	})
}

func (c *Call) write(m *tc.Message) error {
	settings := c.server.settings.Media
	m.SSRC = c.ssrc
	data, err := m.Marshal(tc.Dialect{Release18: settings.Release == 18, VideoSSRCField: settings.VideoSSRCField})
	if err != nil {
		return err
	}
	return c.media.Send(media.Control, data)
}

func (c *Call) receiveControl(p media.Packet) {
	a := Arrival{At: p.At, Source: sipstack.Peer{Transport: sipstack.UDP, Addr: p.Remote}, OnControl: true, Call: c, Problem: p.Err}
	var messages []*tc.Message
	if a.Problem == nil {
		messages, a.Problem = tc.Parse(p.Plain)
	}
	if a.Problem != nil {
		c.server.arrived(a)
	}
	for _, m := range messages {
		if c.controlSSRC = m.SSRC; m.WantAck {
			_ = c.write(m.Acknowledge(tc.SourceControlling))
		}
		x := exchangeOf(m)
		delete(c.awaited, x)
		if reply, repeated := c.heard[x]; !repeated {
			c.heard[x], a.Control = nil, m
			c.server.arrived(a)
		} else if reply != nil {
			_ = c.write(reply)
		}
	}
}
