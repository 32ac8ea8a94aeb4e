package tc

import (
	"fmt"
	"slices"
)

const sessionName = "MCPC"

// The messages of the call control of a pre-established session (TS 24.380 8.3.2).
const (
	Connect     Type = 0x40
	Disconnect  Type = 0x41
	Acknowledge Type = 0x42
)

var sessionNames = map[Type]string{Connect: "Connect", Disconnect: "Disconnect", Acknowledge: "Acknowledge"}

// Session is the MCPTT Session Identity field.
type Session struct {
	Type uint8
	URI  string
}

// The types of a Session (8.3.3.3).
const (
	NoSessionType      = 0
	PrivateSession     = 1
	PrearrangedSession = 3
	ChatSession        = 4
)

// Streams is the Media Streams field: the numbers of two m= lines. Control is 0 in a call without floor control.
type Streams struct{ Audio, Control uint8 }

// The values of the Answer State (8.3.3.6), and of the Reason Code (8.3.3.8).
const (
	Unconfirmed = 0
	Confirmed   = 1

	ReasonAccepted    = 0
	ReasonBusy        = 1
	ReasonNotAccepted = 2
)

// sessionFields lists those of 8.3.3.
func (m *Message) sessionFields() []field {
	key := field{192, "PCK I_MESSAGE", func() []byte { return m.PCKMessage }, func(value []byte) bool {
		m.PCKMessage = slices.Clone(value)
		return true
	}, func() (string, bool) { return fmt.Sprintf("of %d bytes", len(m.PCKMessage)), m.PCKMessage != nil }}
	return []field{
		optional(1, "MCPTT Session Identity", &m.Session, encodeSession, decodeSession),
		text(3, "MCPTT Group Identity", &m.GroupID),
		optional(0, "Media Streams", &m.Streams, encodeStreams, decodeStreams),
		text(2, "Warning Text", &m.Warning),
		number(4, "Answer State", &m.AnswerState, 2),
		text(5, "Inviting MCPTT User Identity", &m.InvitingUser),
		number(6, "Reason Code", &m.Reason, 2),
		key,
	}
}

func encodeSession(s Session) []byte { return append([]byte{s.Type}, s.URI...) }

func decodeSession(value []byte) (Session, bool) {
	if len(value) == 0 {
		return Session{}, false
	}
	return Session{value[0], string(value[1:])}, true
}

func encodeStreams(s Streams) []byte { return []byte{s.Audio, s.Control} }

// decodeStreams takes a field without the control channel too, since 8.3.3.2 needs that only for floor control.
func decodeStreams(value []byte) (Streams, bool) {
	switch len(value) {
	case 1:
		return Streams{Audio: value[0]}, true
	case 2:
		return Streams{value[0], value[1]}, true
	}
	return Streams{}, false
}
