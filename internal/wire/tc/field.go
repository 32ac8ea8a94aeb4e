package tc

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// firstLongField is the lowest ID of the fields whose length has two octets.
const firstLongField = 192

// field ties a field to its place in a Message.
type field struct {
	id     uint8
	name   string
	encode func() []byte     // nil if absent
	decode func([]byte) bool // false, with the place untouched, if the value is malformed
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
		if ok {
			*place = &v
		}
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

// list is a number of items, and then each of them. take reads one item, and says how many octets that was, or 0.
func list[T any](id uint8, name string, place *[]T, spare int, put func(T) []byte, take func([]byte) (T, int)) field {
	return field{id, name, func() []byte {
		if *place == nil {
			return nil
		}
		value := append([]byte{byte(len(*place))}, make([]byte, spare)...)
		for _, item := range *place {
			value = append(value, put(item)...)
		}
		return value
	}, func(value []byte) bool {
		if len(value) < 1+spare {
			return false
		}
		items, rest := []T{}, value[1+spare:]
		for range value[0] {
			item, size := take(rest)
			if size == 0 {
				return false
			}
			items, rest = append(items, item), rest[size:]
		}
		if len(rest) > 0 {
			return false
		}
		*place = items
		return true
	}, func() (string, bool) { return fmt.Sprintf("%.160q", fmt.Sprint(*place)), *place != nil }}
}

// RawField is a field as it is on the wire, from its ID to the end of its padding.
type RawField []byte

func newRawField(id uint8, value []byte) (RawField, error) {
	header, limit := []byte{id, byte(len(value))}, 255
	if id >= firstLongField {
		header, limit = binary.BigEndian.AppendUint16([]byte{id}, uint16(len(value))), MaxSize
	}
	if len(value) > limit {
		return nil, fmt.Errorf("%d bytes do not fit the field", len(value))
	}
	return withPadding(append(header, value...)), nil
}

// cutField takes the first field of a message's data, which must not be empty. If the field claims more octets than
// are left, it is all of them, and is not whole.
func cutField(data []byte) (raw RawField, value []byte, whole bool) {
	start := 2
	if data[0] >= firstLongField {
		start = 3
	}
	end := len(data) + 1
	if len(data) >= start {
		end = start + int(data[start-1])
		if start == 3 {
			end += int(data[1]) << 8
		}
	}
	if end > len(data) {
		return slices.Clone(data), nil, false
	}
	return slices.Clone(data[:min(padded(end), len(data))]), data[start:end], true
}

func padded(n int) int { return (n + 3) &^ 3 }

func withPadding(data []byte) []byte {
	return slices.Concat(data, make([]byte, padded(len(data))-len(data)))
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
