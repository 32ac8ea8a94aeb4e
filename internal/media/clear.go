package media

import "bytes"

// amrWBBits is the size of a frame of each frame type (TS 26.201). Types 10 to 13 are reserved.
var amrWBBits = map[int]int{0: 132, 1: 177, 2: 253, 3: 285, 4: 317, 5: 365, 6: 397, 7: 461, 8: 477, 9: 40, 14: 0, 15: 0}

// ReadsAsClear reports whether an RTP payload has the form of its channel's codec. Ciphertext has that form now
// and then by chance, so only a whole stream shows that it is not encrypted.
func (f Format) ReadsAsClear(c Channel, payload []byte) bool {
	if c == Audio {
		return isAMRWB(payload, f.OctetAligned)
	}
	return isH264(payload)
}

// isAMRWB is true if the table of contents accounts for the length (RFC 4867 4.3 and 4.4).
func isAMRWB(payload []byte, octetAligned bool) bool {
	const entryBits = 6 // F, the frame type and Q
	padded := func(bits int) int {
		if octetAligned {
			return (bits + 7) / 8 * 8
		}
		return bits
	}
	bit := func(i int) int { return int(payload[i/8] >> (7 - i%8) & 1) }
	at, speech := padded(4), 0 // after the codec mode request
	for more := true; more; at += padded(entryBits) {
		if at+entryBits > 8*len(payload) {
			return false
		}
		bits, known := amrWBBits[bit(at+1)<<3|bit(at+2)<<2|bit(at+3)<<1|bit(at+4)]
		if !known {
			return false
		}
		more, speech = bit(at) == 1, speech+padded(bits)
	}
	return (at+speech+7)/8 == len(payload)
}

// isH264 wants a NAL unit header (RFC 6184 5.3). Three zero octets never stand in a NAL unit (H.264 7.4.1), while
// they begin the rollover counter that ends an SRTP packet of a group call.
func isH264(payload []byte) bool {
	const forbiddenBit, lastType, counterSize = 0x80, 29, 4
	if len(payload) == 0 || payload[0]&forbiddenBit != 0 {
		return false
	}
	unitType := payload[0] & 0x1f
	tail := payload[max(0, len(payload)-counterSize):]
	return unitType >= 1 && unitType <= lastType && !bytes.HasPrefix(tail, []byte{0, 0, 0})
}
