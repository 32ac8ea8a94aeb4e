package call

import (
	"fmt"

	"mcxbench/internal/wire/tc"
)

// Default returns a message of the SS with the contents of TS 36.579-1 5.5.6 or 5.5.11.
// It panics for a type that has no default here: only the program chooses the type.
func (c *Call) Default(kind tc.Type) *tc.Message {
	if m := c.sessionDefault(kind); m != nil {
		return m
	}
	if m := c.floorDefault(kind); m != nil {
		return m
	}
	userA, userB := c.config.User.ServiceID(c.config.Service), c.userB()
	m, indicator := &tc.Message{Type: kind}, new(c.kind.Indicator())
	switch kind {
	case tc.TransmissionGranted:
		m.Duration, m.MediaSSRC, m.Indicator = new(uint16(128)), new(c.clientSSRC()), indicator
	case tc.TransmissionRejected:
		m.Cause, m.Indicator = &tc.Cause{Code: 255, Phrase: "Other reason"}, indicator
	case tc.ArbitrationTaken:
		m.GrantedParty, m.MediaSSRC = userA, new(c.clientSSRC())
		m.MayRequest, m.Sequence, m.Indicator = new(uint16(1)), c.nextSequence(kind), indicator
	case tc.TransmissionRevoked:
		m.Cause, m.Indicator = &tc.Cause{Code: tc.CauseQueued, Phrase: "Queue the transmission"}, indicator
	case tc.QueuePositionInfo:
		m.Queue, m.Indicator = &tc.Queue{Position: 1}, indicator
	case tc.MediaTransmissionNotification:
		c.stopPlaying()
		c.streams.source = nil // each announcement is of a new transmission
		c.nameTransmitter(m)
		m.UserID, m.Indicator, m.ReceptionMode = userB, indicator, new(uint16(tc.ManualReception))
		m.MayRequest = new(uint16(1))
		if c.kind.Broadcast {
			*m.MayRequest = 0
		}
	case tc.ReceiveMediaResponse:
		m.Result, m.Indicator = new(uint16(receptionGranted)), indicator
		c.nameTransmitter(m)
	case tc.MediaReceptionNotification:
		m.UserID = userB
	case tc.TransmissionCancelRequestNotify: // sent with no field
	case tc.MediaReceptionOverride:
		m.UserID, m.OverridingID, m.OverriddenID = userA, userB, userA
		c.nameTransmitter(m)
	case tc.TransmissionEndNotify: // the table names user A, but it is user B's transmission that ends
		m.UserID = userB
		c.nameTransmitter(m)
	case tc.TransmissionIdle:
		m.Sequence, m.Indicator = c.nextSequence(kind), indicator
	case tc.TransmissionEndRequest:
		m.UserID, m.Cause = userA, &tc.Cause{Code: 8, Phrase: "No receiving participant"}
	case tc.TransmissionEndResponse:
		m.UserID = userA
	case tc.MediaReceptionEndRequest:
		m.Indicator = indicator
		c.nameTransmitter(m)
	case tc.MediaReceptionEndResponse:
		c.nameTransmitter(m)
	default:
		panic(fmt.Sprintf("call: the SS has no default %s", kind))
	}
	return m
}

func (c *Call) nameTransmitter(m *tc.Message) {
	source := c.transmitter()
	m.MediaSSRC, m.VideoSSRC = new(source.AudioSSRC), new(source.VideoSSRC)
}

func (c *Call) nextSequence(kind tc.Type) *uint16 {
	c.control.sequence[kind]++
	return new(c.control.sequence[kind])
}
