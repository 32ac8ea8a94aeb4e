// Package tc codes the messages of a call's control stream: transmission control (TS 24.581 9), floor control
// (TS 24.380 8.2) and the call control of a pre-established session (TS 24.380 8.3). They share their framing, and
// most of their fields.
package tc

import (
	"fmt"
	"maps"
	"strings"

	"mcxbench/internal/wire/mc"
)

// Type is a message: its RTCP APP name in the upper half, and in the lower its subtype without the acknowledgement bit.
type Type uint8

// appNames are the RTCP APP names, by the upper half of a Type.
var appNames = []string{"MCV0", "MCV1", "MCV2", floorName, sessionName}

var names = func() map[Type]string {
	all := maps.Clone(transmissionNames)
	maps.Copy(all, floorNames)
	maps.Copy(all, sessionNames)
	return all
}()

// Name is the RTCP APP name.
func (t Type) Name() string { return appNames[t>>4] }

// Service is the one whose control stream carries the message.
func (t Type) Service() mc.Service {
	if t.Name() == floorName || t.Name() == sessionName {
		return mc.MCPTT
	}
	return mc.MCVideo
}

// Known is false of a subtype that the specifications do not define. A receiver ignores such a message.
func (t Type) Known() bool { return names[t] != "" }

// Subtype is without the acknowledgement bit.
func (t Type) Subtype() uint8 { return uint8(t & 0x0f) }

func (t Type) String() string {
	if name, known := names[t]; known {
		return name
	}
	return fmt.Sprintf("%s subtype %d", t.Name(), t.Subtype())
}

// Indicator is the Transmission Indicator (TS 24.581 9.2.3.11) or the Floor Indicator (TS 24.380 8.2.3.15).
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

// Its bits F to I, which only floor control has.
const (
	Queueing       Indicator = 0x0400
	DualFloor      Indicator = 0x0200
	TemporaryGroup Indicator = 0x0100
	MultiTalker    Indicator = 0x0080
)

var indicatorBits = []string{
	"normal", "broadcast", "system", "emergency", "imminent peril",
	"queueing", "dual floor", "temporary group", "multi-talker",
}

func (i Indicator) String() string {
	text := fmt.Sprintf("0x%04X", uint16(i))
	for bit, name := range indicatorBits {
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

// CauseQueued revokes a transmission and queues it (TS 24.581 9.2.10.2).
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

	// Floor control only. The lists are those of a multi-talker call, and have one order.
	Location     *Location
	GrantedUsers []string
	SSRCs        []uint32
	Aliases      []string
	Locations    []Location

	// The call control of a pre-established session only. It has GroupID too.
	Session      *Session
	Streams      *Streams
	Warning      string
	AnswerState  *uint16
	InvitingUser string
	Reason       *uint16
	PCKMessage   []byte // a MIKEY-SAKKE I_MESSAGE

	// Unknown and Malformed are the fields that Parse has passed over. Marshal writes them last, as they are.
	Unknown, Malformed []RawField
}

// Indicates reports whether the message has an indicator with one of these bits.
func (m *Message) Indicates(bits Indicator) bool { return m.Indicator != nil && *m.Indicator&bits != 0 }

// Acknowledge returns the acknowledgement of m, as TS 36.579-1 5.5.6.11, 5.5.6.14 and 5.5.11.3.5 have it.
func (m *Message) Acknowledge(source uint16) *Message {
	switch m.Type.Name() {
	case floorName:
		return &Message{Type: FloorAck, Source: &source, AckedSubtype: new(m.Type.Subtype())}
	case sessionName:
		return &Message{Type: Acknowledge, Reason: new(uint16(ReasonAccepted))}
	}
	return &Message{Type: Ack, Source: &source, AckedName: m.Type.Name(), AckedSubtype: new(m.Type.Subtype())}
}

// Acknowledges takes the Message Type with or without its acknowledgement bit: the core specifications keep it and
// TS 36.579-1 clears it.
func (m *Message) Acknowledges(t Type) bool {
	ofProtocol := m.Type == Ack && m.AckedName == t.Name() || m.Type == FloorAck && t.Name() == floorName
	return ofProtocol && m.AckedSubtype != nil && *m.AckedSubtype&^AckBit == t.Subtype()
}

func (m *Message) String() string {
	var facts []string
	for _, f := range m.fields() {
		if text, present := f.show(); present {
			facts = append(facts, f.name+" "+text)
		}
	}
	for _, raw := range m.Unknown {
		facts = append(facts, "unknown "+m.Describe(raw))
	}
	for _, raw := range m.Malformed {
		facts = append(facts, "malformed "+m.Describe(raw))
	}
	if m.WantAck {
		facts = append(facts, "Ack wanted")
	}
	if len(facts) == 0 {
		return m.Type.String()
	}
	return fmt.Sprintf("%s {%.1000s}", m.Type, strings.Join(facts, ", "))
}
