package tc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/pion/rtcp"
)

// MaxSize is the limit of a datagram.
const MaxSize = 8 << 10

const (
	ackBit         = 0x10
	videoSSRCField = 24
	otherVideoSSRC = 23
)

// Dialect says which field numbers to send. The zero value is Release 16. Parse reads every one.
type Dialect struct {
	Release18 bool
	// VideoSSRCField is 24 unless it is 23: the table of Release 18 gives one in decimal and the other in binary.
	VideoSSRCField uint8
}

// namesTransmitter lists the messages whose user Release 18 moves from field 6 to field 4.
var namesTransmitter = []Type{MediaTransmissionNotification, TransmissionEndNotify, TransmissionEndRequest, TransmissionEndResponse}

// field ties a field of 9.2.3 to its place in a Message.
type field struct {
	id     uint8
	name   string
	encode func() []byte // nil if absent
	decode func([]byte) bool
	show   func() (string, bool)
}

func optional[T any](id uint8, name string, place **T, encode func(T) []byte, decode func([]byte) (T, bool)) field {
	return field{id, name, func() []byte {
		if *place == nil {
			return nil
		}
		return encode(**place)
	}, func(value []byte) bool {
		v, ok := decode(value)
		*place = &v
		return ok
	}, func() (string, bool) {
		if *place == nil {
			return "", false
		}
		return fmt.Sprintf("%.80s", fmt.Sprint(**place)), true
	}}
}

// number is a big-endian value, with spare octets up to length.
func number[T ~uint8 | ~uint16 | ~uint32](id uint8, name string, place **T, length int) field {
	return optional(id, name, place, func(v T) []byte {
		value := make([]byte, length)
		_, _ = binary.Encode(value, binary.BigEndian, v)
		return value
	}, func(value []byte) (v T, ok bool) {
		_, err := binary.Decode(value, binary.BigEndian, &v)
		return v, err == nil && len(value) == length
	})
}

func text(id uint8, name string, place *string) field {
	return field{id, name, func() []byte {
		if *place == "" {
			return nil
		}
		return []byte(*place)
	}, func(value []byte) bool {
		*place = string(value)
		return true
	}, func() (string, bool) { return fmt.Sprintf("%.80q", *place), *place != "" }}
}

// fields lists every field, in the order of sending. That order is free, except that 9.2.5 keeps Queue Size,
// Queued User ID and Queue Info together.
func (m *Message) fields() []field {
	name := text(16, "Message Name", &m.AckedName)
	name.encode = func() []byte {
		if m.AckedName == "" {
			return nil
		}
		return []byte(m.AckedName + "\x00\x00")
	}
	name.decode = func(value []byte) bool {
		m.AckedName = string(value[:min(len(value), 4)])
		return len(value) == 6
	}
	return []field{
		number(1, "Duration", &m.Duration, 2),
		number(15, "Result", &m.Result, 2),
		optional(2, "Reject Cause", &m.Cause, encodeCause, decodeCause),
		text(4, "Granted Party's Identity", &m.GrantedParty),
		text(6, "User ID", &m.UserID),
		number(14, "SSRC", &m.MediaSSRC, 6),
		number(videoSSRCField, "Video SSRC", &m.VideoSSRC, 6),
		number(0, "Transmission Priority", &m.Priority, 2),
		number(5, "Permission to Request", &m.MayRequest, 2),
		number(7, "Queue Size", &m.QueueSize, 2),
		text(9, "Queued User ID", &m.QueuedUserID),
		optional(3, "Queue Info", &m.Queue, encodeQueue, decodeQueue),
		number(8, "Message Sequence Number", &m.Sequence, 2),
		number(10, "Source", &m.Source, 2),
		name,
		number(12, "Message Type", &m.AckedSubtype, 2),
		number(13, "Transmission Indicator", &m.Indicator, 2),
		text(17, "Overriding ID", &m.OverridingID),
		text(18, "Overridden ID", &m.OverriddenID),
		number(19, "Reception Priority", &m.ReceptionPriority, 2),
		optional(11, "Track Info", &m.Track, encodeTrack, decodeTrack),
		text(20, "Group Identity", &m.GroupID),
		text(21, "Functional Alias", &m.FunctionalAlias),
		number(22, "Reception Mode", &m.ReceptionMode, 2),
	}
}

func encodeCause(c Cause) []byte {
	return append(binary.BigEndian.AppendUint16(nil, c.Code), c.Phrase...)
}

func decodeCause(value []byte) (Cause, bool) {
	if len(value) < 2 {
		return Cause{}, false
	}
	return Cause{binary.BigEndian.Uint16(value), string(value[2:])}, true
}

func encodeQueue(q Queue) []byte { return []byte{q.Position, q.Priority} }

func decodeQueue(value []byte) (Queue, bool) {
	if len(value) != 2 {
		return Queue{}, false
	}
	return Queue{value[0], value[1]}, true
}

func padded(n int) int { return (n + 3) &^ 3 }

func encodeTrack(t Track) []byte {
	value := make([]byte, 2+padded(len(t.ParticipantType)))
	if t.Queueing {
		value[0] = 1
	}
	value[1] = byte(copy(value[2:], t.ParticipantType))
	for _, reference := range t.References {
		value = binary.BigEndian.AppendUint32(value, reference)
	}
	return value
}

func decodeTrack(value []byte) (t Track, ok bool) {
	if len(value)%4 != 2 || 2+padded(int(value[1])) > len(value) {
		return t, false
	}
	t.Queueing, t.ParticipantType = value[0] == 1, string(value[2:2+int(value[1])])
	for reference := range slices.Chunk(value[2+padded(int(value[1])):], 4) {
		t.References = append(t.References, binary.BigEndian.Uint32(reference))
	}
	return t, true
}

// Marshal writes one RTCP APP packet.
func (m *Message) Marshal(d Dialect) ([]byte, error) {
	packet := rtcp.ApplicationDefined{SubType: m.Type.Subtype(), SSRC: m.SSRC, Name: m.Type.Name()}
	if m.WantAck {
		packet.SubType |= ackBit
	}
	for _, f := range m.fields() {
		value := f.encode()
		switch {
		case value == nil, f.id == videoSSRCField && !d.Release18:
			continue
		case len(value) > 255:
			return nil, fmt.Errorf("%s of %d bytes does not fit its field", f.name, len(value))
		case f.id == videoSSRCField && d.VideoSSRCField == otherVideoSSRC:
			f.id = otherVideoSSRC
		case f.id == 6 && d.Release18 && slices.Contains(namesTransmitter, m.Type):
			f.id = 4
		}
		packet.Data = slices.Concat(packet.Data, []byte{f.id, byte(len(value))}, value, make([]byte, padded(len(value)+2)-len(value)-2))
	}
	return packet.Marshal()
}

// Parse reads the messages of a datagram. Other RTCP packets and unknown fields are passed over.
func Parse(datagram []byte) ([]*Message, error) {
	if len(datagram) > MaxSize {
		return nil, fmt.Errorf("a control packet of %d bytes is over the limit of %d", len(datagram), MaxSize)
	}
	var messages []*Message
	for len(datagram) > 0 {
		var header rtcp.Header
		if err := header.Unmarshal(datagram); err != nil {
			return nil, err
		}
		size := 4 * (int(header.Length) + 1)
		if size > len(datagram) {
			return nil, fmt.Errorf("the RTCP length is %d bytes, and %d are left", size, len(datagram))
		}
		if header.Type == rtcp.TypeApplicationDefined {
			m, err := parseMessage(datagram[:size])
			if err != nil {
				return nil, err
			}
			messages = append(messages, m)
		}
		datagram = datagram[size:]
	}
	return messages, nil
}

func parseMessage(data []byte) (*Message, error) {
	var packet rtcp.ApplicationDefined
	if err := packet.Unmarshal(data); err != nil {
		return nil, err
	}
	name := slices.Index([]string{"MCV0", "MCV1", "MCV2"}, packet.Name)
	if name < 0 {
		return nil, fmt.Errorf("the RTCP APP name is %q, not MCV0, MCV1 or MCV2", packet.Name)
	}
	m := &Message{Type: Type(name<<4) | Type(packet.SubType&^ackBit), WantAck: packet.SubType&ackBit != 0, SSRC: packet.SSRC}
	fields := m.fields()
	for rest := packet.Data; len(rest) > 0; {
		if len(rest) < 4 {
			return nil, errors.New("the last field is cut short")
		}
		id, start, length := rest[0], 2, int(rest[1])
		if id >= 192 {
			start, length = 3, int(binary.BigEndian.Uint16(rest[1:]))
		}
		if start+length > len(rest) {
			return nil, fmt.Errorf("%s: field %d has length %d, and %d bytes are left", m.Type, id, length, len(rest)-start)
		}
		switch {
		case id == otherVideoSSRC:
			id = videoSSRCField
		case id == 4 && slices.Contains(namesTransmitter, m.Type):
			id = 6
		}
		if i := slices.IndexFunc(fields, func(f field) bool { return f.id == id }); i >= 0 && !fields[i].decode(rest[start:start+length]) {
			return nil, fmt.Errorf("%s: %s cannot have length %d", m.Type, fields[i].name, length)
		}
		rest = rest[min(padded(start+length), len(rest)):]
	}
	return m, nil
}

// Present names the fields that m has.
func (m *Message) Present() []string {
	var present []string
	for _, f := range m.fields() {
		if f.encode() != nil {
			present = append(present, f.name)
		}
	}
	return present
}
