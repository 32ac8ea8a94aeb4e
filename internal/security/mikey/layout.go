package mikey

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// Types of CS ID map.
const (
	mapSRTP = iota
	mapEmpty
	mapGeneric
)

// srtpEntrySize is that of one crypto session in a map of type mapSRTP.
const srtpEntrySize = 9

// Kind is the type of a payload.
type Kind int

// The payloads of an I_MESSAGE.
const (
	payloadLast      Kind = 0
	PayloadSign      Kind = 4
	PayloadTime      Kind = 5
	PayloadID        Kind = 6
	PayloadPolicy    Kind = 10
	PayloadRand      Kind = 11
	PayloadIDR       Kind = 14
	PayloadExtension Kind = 21
	PayloadSAKKE     Kind = 26
)

var payloadNames = map[Kind]string{
	PayloadSign: "SIGN", PayloadTime: "T", PayloadID: "ID", PayloadPolicy: "SP", PayloadRand: "RAND",
	PayloadIDR: "IDR", PayloadExtension: "EXT", PayloadSAKKE: "SAKKE",
}

// String is empty for a type that has no place in an I_MESSAGE.
func (k Kind) String() string { return payloadNames[k] }

// Roles of an IDR payload.
const (
	RoleInitiator    = 1
	RoleResponder    = 2
	RoleInitiatorKMS = 6
	RoleResponderKMS = 7
	RoleInitiatorUID = 8
	RoleResponderUID = 9
)

// Layout is a message field by field, whether the values are right or not.
type Layout struct {
	Version, DataType, V, PRF int
	// CSBID is the CSK-ID, the PCK-ID or the GUK-ID.
	CSBID                 uint32
	SessionCount, MapType int
	// Sessions are those of a GENERIC-ID map.
	Sessions []Session
	Payloads []Payload
	// Trailing is what follows the last payload.
	Trailing []byte

	srtpMap []byte
}

// Session is a crypto session of RFC 6043 6.1.1.
type Session struct {
	ID, Protocol, S     int
	Policies, Data, SPI []byte
}

// Payload is one that follows HDR.
type Payload struct {
	Kind Kind
	// Role is that of an IDR, PolicyNumber that of an SP, and ParameterSet that of SAKKE.
	Role, PolicyNumber, ParameterSet int
	// Type is the TS type, ID type, Prot type, ID scheme, extension type or S type.
	Type int
	Data []byte
}

// Find returns the first payload of a kind, or nil.
func (l *Layout) Find(kind Kind) *Payload {
	i := slices.IndexFunc(l.Payloads, func(p Payload) bool { return p.Kind == kind })
	if i < 0 {
		return nil
	}
	return &l.Payloads[i]
}

var errShort = errors.New("cut short")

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

// read follows the chain of payloads, which may come in any order between HDR and SIGN.
func (l *Layout) read(r *reader) error {
	size := len(r.rest)
	next, err := l.readHeader(r)
	if r.short {
		err = errShort
	}
	if err != nil {
		return fmt.Errorf("MIKEY HDR payload: %w", err)
	}
	for next != payloadLast {
		p, offset := Payload{Kind: next}, size-len(r.rest)
		if p.Kind.String() == "" {
			return fmt.Errorf("MIKEY payload at octet %d: type %d has no place in an I_MESSAGE", offset, p.Kind)
		}
		next, err = p.read(r)
		switch single := p.Kind == PayloadTime || p.Kind == PayloadRand || p.Kind == PayloadSAKKE; {
		case r.short:
			err = errShort
		case single && l.Find(p.Kind) != nil:
			err = errors.New("comes twice")
		}
		if err != nil {
			return fmt.Errorf("MIKEY %s payload at octet %d: %w", p.Kind, offset, err)
		}
		l.Payloads = append(l.Payloads, p)
	}
	l.Trailing = r.rest
	return nil
}

// flagged reads an octet that is a flag and a number of seven bits.
func (r *reader) flagged() (flag, number int) {
	octet := r.number(1)
	return octet >> 7, octet & 0x7f
}

func (l *Layout) readHeader(r *reader) (next Kind, err error) {
	l.Version, l.DataType, next = r.number(1), r.number(1), Kind(r.number(1))
	l.V, l.PRF = r.flagged()
	l.CSBID, l.SessionCount, l.MapType = uint32(r.long(4)), r.number(1), r.number(1)
	switch l.MapType {
	case mapSRTP:
		l.srtpMap = r.take(srtpEntrySize * l.SessionCount)
	case mapEmpty:
	case mapGeneric:
		for range l.SessionCount {
			s := Session{ID: r.number(1), Protocol: r.number(1)}
			flag, policies := r.flagged()
			s.S, s.Policies, s.Data, s.SPI = flag, r.take(policies), r.counted(2), r.counted(1)
			l.Sessions = append(l.Sessions, s)
		}
	default:
		return 0, fmt.Errorf("unknown CS ID map type %d", l.MapType)
	}
	return next, nil
}

func (p *Payload) read(r *reader) (next Kind, err error) {
	if p.Kind == PayloadSign {
		head := r.number(2)
		p.Type, p.Data = head>>12, r.take(head&0xfff)
		return payloadLast, nil
	}
	next = Kind(r.number(1))
	switch p.Kind {
	case PayloadTime:
		p.Type, p.Data = r.number(1), r.take(8)
		if p.Type != timeNTPUTC && p.Type != timeNTP { // the others have another length
			return 0, fmt.Errorf("timestamp type %d, want %d (NTP-UTC)", p.Type, timeNTPUTC)
		}
	case PayloadRand:
		p.Data = r.counted(1)
	case PayloadIDR:
		p.Role, p.Type, p.Data = r.number(1), r.number(1), r.counted(2)
	case PayloadSAKKE:
		p.ParameterSet, p.Type, p.Data = r.number(1), r.number(1), r.counted(2)
	case PayloadPolicy:
		p.PolicyNumber, p.Type, p.Data = r.number(1), r.number(1), r.counted(2)
	default:
		p.Type, p.Data = r.number(1), r.counted(2)
	}
	return next, nil
}

// Marshal writes the fields as they are. It works out only the lengths and the chain, and signs nothing.
func (l *Layout) Marshal() []byte {
	data := []byte{byte(l.Version), byte(l.DataType), byte(payloadLast), byte(l.V<<7 | l.PRF)}
	data = append(binary.BigEndian.AppendUint32(data, l.CSBID), byte(l.SessionCount), byte(l.MapType))
	switch l.MapType {
	case mapSRTP:
		data = append(data, l.srtpMap...)
	case mapGeneric:
		for _, s := range l.Sessions {
			head := []byte{byte(s.ID), byte(s.Protocol), byte(s.S<<7 | len(s.Policies))}
			data = slices.Concat(data, head, s.Policies, counted(s.Data), []byte{byte(len(s.SPI))}, s.SPI)
		}
	}
	link := 2
	for _, p := range l.Payloads {
		data[link] = byte(p.Kind)
		if p.Kind != PayloadSign {
			link, data = len(data), append(data, byte(payloadLast))
		}
		data = append(data, p.marshal()...)
	}
	return append(data, l.Trailing...)
}

// marshal leaves out the type of the next payload.
func (p Payload) marshal() []byte {
	switch p.Kind {
	case PayloadSign:
		return append(binary.BigEndian.AppendUint16(nil, uint16(p.Type<<12|len(p.Data))), p.Data...)
	case PayloadTime:
		return append([]byte{byte(p.Type)}, p.Data...)
	case PayloadRand:
		return append([]byte{byte(len(p.Data))}, p.Data...)
	case PayloadIDR:
		return counted(p.Data, byte(p.Role), byte(p.Type))
	case PayloadSAKKE:
		return counted(p.Data, byte(p.ParameterSet), byte(p.Type))
	case PayloadPolicy:
		return counted(p.Data, byte(p.PolicyNumber), byte(p.Type))
	}
	return counted(p.Data, byte(p.Type))
}

// Parameter is one of a security policy (RFC 3830 6.10).
type Parameter struct {
	Type  int
	Value []byte
}

// Parameters reads the data of an SP payload.
func (p *Payload) Parameters() (parameters []Parameter, _ error) {
	r := &reader{rest: p.Data}
	for len(r.rest) > 0 {
		parameters = append(parameters, Parameter{r.number(1), r.counted(1)})
	}
	if r.short {
		return nil, fmt.Errorf("MIKEY policy parameters: %w", errShort)
	}
	return parameters, nil
}

// SetParameters writes the data of an SP payload.
func (p *Payload) SetParameters(parameters []Parameter) {
	p.Data = nil
	for _, next := range parameters {
		p.Data = slices.Concat(p.Data, []byte{byte(next.Type), byte(len(next.Value))}, next.Value)
	}
}
