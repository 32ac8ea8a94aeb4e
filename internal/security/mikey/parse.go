package mikey

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/security/identity"
)

// MaxSize is the limit on a message, in octets.
const MaxSize = 16 << 10

const (
	version       = 1
	dataTypeSAKKE = 26
	prfSHA256     = 1
	timeNTPUTC    = 0
	idTypeURI     = 1
	parameterSet  = 1
	schemeUID     = 2
	signECCSI     = 2
)

// Types of CS ID map.
const (
	mapSRTP = iota
	mapEmpty
	mapGeneric
)

// Types of payload.
const (
	payloadLast      = 0
	payloadSign      = 4
	payloadTime      = 5
	payloadID        = 6
	payloadPolicy    = 10
	payloadRand      = 11
	payloadIDR       = 14
	payloadExtension = 21
	payloadSAKKE     = 26
)

var payloadNames = map[int]string{
	payloadSign: "SIGN", payloadTime: "T", payloadID: "ID", payloadPolicy: "SP", payloadRand: "RAND",
	payloadIDR: "IDR", payloadExtension: "EXT", payloadSAKKE: "SAKKE",
}

// Roles of an IDR payload.
const (
	roleInitiator    = 1
	roleResponder    = 2
	roleInitiatorKMS = 6
	roleResponderKMS = 7
	roleInitiatorUID = 8
	roleResponderUID = 9
)

// Message is an I_MESSAGE. Nothing in it can be trusted until Open has succeeded.
type Message struct {
	// CSBID is the CSK-ID, the PCK-ID or the GUK-ID.
	CSBID uint32
	// Time chooses the key period of both parties.
	Time time.Time

	prf, parameterSet, scheme, signatureType int
	ids                                      []idr
	rand, encapsulated, signed, signature    []byte
}

type idr struct {
	role, kind int
	data       []byte
}

// reader gives zeros once it has run short.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(size int) []byte {
	if size > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	data := r.rest[:size:size]
	r.rest = r.rest[size:]
	return data
}

func (r *reader) number(size int) int { return int(r.long(size)) }

func (r *reader) long(size int) (n int64) {
	for _, octet := range r.take(size) {
		n = n<<8 | int64(octet)
	}
	return n
}

// counted reads a length of so many octets, and then the data.
func (r *reader) counted(size int) []byte { return r.take(r.number(size)) }

// Parse follows the chain of payloads, which may come in any order between HDR and SIGN.
func Parse(data []byte) (*Message, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("MIKEY message of %d octets; the limit is %d", len(data), MaxSize)
	}
	data = bytes.Clone(data)
	m, r, seen := &Message{}, &reader{rest: data}, map[int]bool{}
	next, err := m.readHeader(r)
	if r.short {
		err = errors.New("cut short")
	}
	if err != nil {
		return nil, fmt.Errorf("MIKEY HDR payload: %w", err)
	}
	for next != payloadLast {
		kind, offset := next, len(data)-len(r.rest)
		name, known := payloadNames[kind]
		if !known {
			return nil, fmt.Errorf("MIKEY payload at octet %d: type %d has no place in an I_MESSAGE", offset, kind)
		}
		next, err = m.readPayload(r, kind)
		switch {
		case r.short:
			err = errors.New("cut short")
		case seen[kind] && (kind == payloadTime || kind == payloadRand || kind == payloadSAKKE):
			err = errors.New("comes twice")
		}
		if err != nil {
			return nil, fmt.Errorf("MIKEY %s payload at octet %d: %w", name, offset, err)
		}
		seen[kind] = true
	}
	for _, kind := range []int{payloadTime, payloadRand, payloadSAKKE, payloadSign} {
		if !seen[kind] {
			return nil, fmt.Errorf("MIKEY message without a %s payload", payloadNames[kind])
		}
	}
	if len(r.rest) > 0 {
		return nil, fmt.Errorf("MIKEY message with %d octets after the SIGN payload", len(r.rest))
	}
	m.signed = data[:len(data)-len(m.signature)]
	return m, nil
}

func (m *Message) readHeader(r *reader) (next int, err error) {
	if v, kind := r.number(1), r.number(1); v != version || kind != dataTypeSAKKE {
		return 0, fmt.Errorf("version %d and data type %d, want %d and %d (SAKKE)", v, kind, version, dataTypeSAKKE)
	}
	next, m.prf, m.CSBID = r.number(1), r.number(1)&0x7f, uint32(r.long(4))
	switch sessions, kind := r.number(1), r.number(1); kind {
	case mapSRTP:
		r.take(9 * sessions)
	case mapEmpty:
	case mapGeneric: // RFC 6043 6.1.1
		for range sessions {
			r.take(2)                  // CS ID and protocol
			r.take(r.number(1) & 0x7f) // policies
			r.counted(2)               // session data
			r.counted(1)               // SPI
		}
	default:
		return 0, fmt.Errorf("unknown CS ID map type %d", kind)
	}
	return next, nil
}

func (m *Message) readPayload(r *reader, kind int) (next int, err error) {
	if kind == payloadSign {
		head := r.number(2)
		m.signatureType, m.signature = head>>12, r.take(head&0xfff)
		return payloadLast, nil
	}
	next = r.number(1)
	switch kind {
	case payloadTime:
		if form := r.number(1); form != timeNTPUTC {
			return 0, fmt.Errorf("timestamp type %d, want %d (NTP-UTC)", form, timeNTPUTC)
		}
		m.Time = identity.FromNTP(uint64(r.long(8)))
	case payloadRand:
		m.rand = r.counted(1)
	case payloadIDR:
		m.ids = append(m.ids, idr{r.number(1), r.number(1), r.counted(2)})
	case payloadSAKKE:
		m.parameterSet, m.scheme, m.encapsulated = r.number(1), r.number(1), r.counted(2)
	case payloadPolicy:
		r.take(2)
		r.counted(2)
	case payloadID, payloadExtension:
		r.take(1)
		r.counted(2)
	}
	return next, nil
}
