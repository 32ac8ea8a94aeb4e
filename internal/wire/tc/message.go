// Package tc codes the transmission and reception control messages of TS 24.581 clause 9.
package tc

import (
	"fmt"
	"strings"
)

// Type is a message: the digit of its RTCP APP name MCVn, and its subtype without the acknowledgement bit.
type Type uint8

// The messages of 9.2.2.
const (
	TransmissionRequest              Type = 0x00
	TransmissionRelease              Type = 0x02
	QueuePositionRequest             Type = 0x03
	ReceiveMediaRequest              Type = 0x04
	RemoteTransmissionRequest        Type = 0x07
	RemoteTransmissionCancelRequest  Type = 0x08
	TransmissionGranted              Type = 0x10
	TransmissionRejected             Type = 0x11
	ArbitrationTaken                 Type = 0x12
	ArbitrationRelease               Type = 0x13
	TransmissionRevoked              Type = 0x14
	QueuePositionInfo                Type = 0x15
	MediaTransmissionNotification    Type = 0x16
	ReceiveMediaResponse             Type = 0x17
	MediaReceptionNotification       Type = 0x18
	TransmissionCancelRequestNotify  Type = 0x1a
	RemoteTransmissionResponse       Type = 0x1b
	RemoteTransmissionCancelResponse Type = 0x1c
	MediaReceptionOverride           Type = 0x1d
	TransmissionEndNotify            Type = 0x1e
	TransmissionIdle                 Type = 0x1f
	TransmissionEndRequest           Type = 0x20
	TransmissionEndResponse          Type = 0x21
	MediaReceptionEndRequest         Type = 0x22
	MediaReceptionEndResponse        Type = 0x23
	Ack                              Type = 0x24
)

var names = map[Type]string{
	TransmissionRequest: "Transmission Request", TransmissionRelease: "Transmission Release",
	QueuePositionRequest: "Queue Position Request", ReceiveMediaRequest: "Receive Media Request",
	RemoteTransmissionRequest: "Remote Transmission Request", RemoteTransmissionCancelRequest: "Remote Transmission Cancel Request",
	TransmissionGranted: "Transmission Granted", TransmissionRejected: "Transmission Rejected",
	ArbitrationTaken: "Transmission Arbitration Taken", ArbitrationRelease: "Transmission Arbitration Release",
	TransmissionRevoked: "Transmission Revoked", QueuePositionInfo: "Queue Position Info",
	MediaTransmissionNotification: "Media Transmission Notification", ReceiveMediaResponse: "Receive Media Response",
	MediaReceptionNotification: "Media Reception Notification", TransmissionCancelRequestNotify: "Transmission Cancel Request Notify",
	RemoteTransmissionResponse: "Remote Transmission Response", RemoteTransmissionCancelResponse: "Remote Transmission Cancel Response",
	MediaReceptionOverride: "Media Reception Override Notification", TransmissionEndNotify: "Transmission End Notify",
	TransmissionIdle: "Transmission Idle", TransmissionEndRequest: "Transmission End Request",
	TransmissionEndResponse: "Transmission End Response", MediaReceptionEndRequest: "Media Reception End Request",
	MediaReceptionEndResponse: "Media Reception End Response", Ack: "Transmission Control Ack",
}

// Name is the RTCP APP name.
func (t Type) Name() string { return fmt.Sprint("MCV", uint8(t>>4)) }

// Subtype is without the acknowledgement bit.
func (t Type) Subtype() uint8 { return uint8(t & 0x0f) }

func (t Type) String() string {
	if name, known := names[t]; known {
		return name
	}
	return fmt.Sprintf("%s subtype %d", t.Name(), t.Subtype())
}

// Indicator is the Transmission Indicator field (9.2.3.11).
type Indicator uint16

// Its bits A to E.
const (
	Normal        Indicator = 0x8000
	Broadcast     Indicator = 0x4000
	System        Indicator = 0x2000
	Emergency     Indicator = 0x1000
	ImminentPeril Indicator = 0x0800

	// CallTypes is all of them.
	CallTypes = Normal | Broadcast | System | Emergency | ImminentPeril
)

func (i Indicator) String() string {
	text := fmt.Sprintf("0x%04X", uint16(i))
	for bit, name := range []string{"normal", "broadcast", "system", "emergency", "imminent peril"} {
		if i&(Normal>>bit) != 0 {
			text += " " + name
		}
	}
	return text
}

// Cause is the Reject Cause field.
type Cause struct {
	Code   uint16
	Phrase string
}

// CauseQueued revokes a transmission and queues it (9.2.10.2).
const CauseQueued = 7

// Queue is the Queue Info field.
type Queue struct{ Position, Priority uint8 }

// Track is the Track Info field.
type Track struct {
	Queueing        bool
	ParticipantType string
	References      []uint32
}

// The values of the Source field, and of the Reception Mode.
const (
	SourceParticipant = 0
	SourceControlling = 2

	AutomaticReception = 0
	ManualReception    = 1
)

// Message is one message. A nil or empty field is absent.
type Message struct {
	Type    Type
	WantAck bool
	SSRC    uint32 // of the sender

	Priority          *uint8
	Duration          *uint16 // seconds
	Cause             *Cause
	Queue             *Queue
	GrantedParty      string
	MayRequest        *uint16
	UserID            string // of the transmitter too, which Release 18 carries in field 4
	QueueSize         *uint16
	Sequence          *uint16
	QueuedUserID      string
	Source            *uint16
	Track             *Track
	AckedSubtype      *uint8 // Message Type
	Indicator         *Indicator
	MediaSSRC         *uint32 // of the transmitter or grantee; in Release 18, of its audio
	Result            *uint16 // 1 is granted
	AckedName         string  // Message Name
	OverridingID      string
	OverriddenID      string
	ReceptionPriority *uint8
	GroupID           string
	FunctionalAlias   string
	ReceptionMode     *uint16
	VideoSSRC         *uint32 // Release 18 only
}

// Acknowledge returns the Ack of m, as TS 36.579-1 5.5.11.3.5 has it.
func (m *Message) Acknowledge(source uint16) *Message {
	return &Message{Type: Ack, Source: &source, AckedName: m.Type.Name(), AckedSubtype: new(m.Type.Subtype())}
}

// Acknowledges takes the Message Type with or without its acknowledgement bit: TS 24.581 keeps it and TS 36.579-1 clears it.
func (m *Message) Acknowledges(t Type) bool {
	return m.Type == Ack && m.AckedName == t.Name() && m.AckedSubtype != nil && *m.AckedSubtype&^ackBit == t.Subtype()
}

func (m *Message) String() string {
	var facts []string
	for _, f := range m.fields() {
		if text, present := f.show(); present {
			facts = append(facts, f.name+" "+text)
		}
	}
	if m.WantAck {
		facts = append(facts, "Ack wanted")
	}
	if len(facts) == 0 {
		return m.Type.String()
	}
	return m.Type.String() + " {" + strings.Join(facts, ", ") + "}"
}
