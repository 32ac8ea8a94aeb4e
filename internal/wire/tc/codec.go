package tc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pion/rtcp"
)

// MaxSize is the limit of a datagram.
const MaxSize = 8 << 10

// AckBit is the bit of a subtype that asks for an acknowledgement.
const AckBit = 0x10

// fields lists those of the message's protocol.
func (m *Message) fields() []field {
	switch m.Type.Name() {
	case floorName:
		return m.floorFields()
	case sessionName:
		return m.sessionFields()
	}
	return m.transmissionFields()
}

// Marshal writes one RTCP APP packet.
func (m *Message) Marshal(d Dialect) ([]byte, error) {
	packet := rtcp.ApplicationDefined{SubType: m.Type.Subtype(), SSRC: m.SSRC, Name: m.Type.Name()}
	if m.WantAck {
		packet.SubType |= AckBit
	}
	for _, f := range m.fields() {
		value := f.encode()
		id, sent := d.sentID(m.Type, f.id)
		if value == nil || !sent {
			continue
		}
		raw, err := newRawField(id, value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.name, err)
		}
		packet.Data = append(packet.Data, raw...)
	}
	for _, raw := range slices.Concat(m.Unknown, m.Malformed) {
		packet.Data = append(packet.Data, withPadding(raw)...)
	}
	return packet.Marshal()
}

// Parse reads the messages of a datagram. Other RTCP packets are passed over. So are unknown and malformed fields
// (TS 24.380 8.1.4, TS 24.581 9.1.4), which the message lists.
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
	name := slices.Index(appNames, packet.Name)
	if name < 0 {
		return nil, fmt.Errorf("the RTCP APP name is %q, and not one of %s", packet.Name, strings.Join(appNames, ", "))
	}
	m := &Message{
		Type: Type(name<<4) | Type(packet.SubType&^AckBit), WantAck: packet.SubType&AckBit != 0, SSRC: packet.SSRC,
	}
	fields := m.fields()
	for rest := packet.Data; len(rest) > 0; {
		raw, value, whole := cutField(rest)
		rest = rest[len(raw):]
		f, known := findField(fields, ownID(m.Type, raw[0]))
		switch {
		case whole && !known:
			m.Unknown = append(m.Unknown, raw)
		case !whole || !f.decode(value):
			m.Malformed = append(m.Malformed, raw)
		}
	}
	return m, nil
}

func findField(fields []field, id uint8) (field, bool) {
	i := slices.IndexFunc(fields, func(f field) bool { return f.id == id })
	if i < 0 {
		return field{}, false
	}
	return fields[i], true
}

// Describe writes an unknown or a malformed field of m: its octets, and then its name or number.
func (m *Message) Describe(raw RawField) string {
	name := fmt.Sprint("field ", raw[0])
	if f, known := findField(m.fields(), ownID(m.Type, raw[0])); known {
		name = f.name
	}
	return fmt.Sprintf("%.32x (%s)", []byte(raw), name)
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
