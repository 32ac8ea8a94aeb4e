package media

// OctetAlign packs a bandwidth-efficient AMR-WB payload anew, as an octet-aligned one with the same frames
// (RFC 4867 4.3 and 4.4). It reports false for any other payload.
func OctetAlign(payload []byte) (aligned []byte, ok bool) {
	if !isAMRWB(payload, false) {
		return nil, false
	}
	at := 0
	take := func(bits int) {
		start := len(aligned)
		aligned = append(aligned, make([]byte, (bits+7)/8)...)
		for i := range bits {
			aligned[start+i/8] |= payload[at/8] >> (7 - at%8) & 1 << (7 - i%8)
			at++
		}
	}
	take(4) // the codec mode request
	for more := true; more; more = aligned[len(aligned)-1]&0x80 != 0 {
		take(6) // F, the frame type and Q
	}
	for _, entry := range aligned[1:] {
		take(amrWBBits[int(entry>>3&0xf)])
	}
	return aligned, true
}
