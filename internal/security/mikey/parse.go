package mikey

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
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
	timeNTP       = 1
	idTypeURI     = 1
	parameterSet  = 1
	schemeUID     = 2
	signECCSI     = 2
)

// Message is an I_MESSAGE. Nothing in it can be trusted until Open has succeeded.
type Message struct {
	Layout
	// Time chooses the key period of both parties.
	Time time.Time

	parameterSet, scheme, signatureType   int
	ids                                   []idr
	rand, encapsulated, signed, signature []byte
}

type idr struct {
	role, kind int
	data       []byte
}

// Unwrap returns the message in a body part, which may be binary or base64.
func Unwrap(content []byte) []byte {
	data, err := base64.StdEncoding.DecodeString(string(bytes.Join(bytes.Fields(content), nil)))
	if err != nil {
		return content
	}
	return data
}

// Parse reads a message that has the form of an I_MESSAGE.
func Parse(data []byte) (*Message, error) {
	m, err := Read(data)
	if err == nil {
		err = m.checkForm()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Read takes any message whose chain of payloads can be followed. Check says what else is wrong with it.
func Read(data []byte) (*Message, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("MIKEY message of %d octets; the limit is %d", len(data), MaxSize)
	}
	data = bytes.Clone(data)
	m := &Message{}
	if err := m.read(&reader{rest: data}); err != nil {
		return nil, err
	}
	for _, p := range m.Payloads {
		switch p.Kind {
		case PayloadTime:
			m.Time = identity.FromNTP(binary.BigEndian.Uint64(p.Data))
		case PayloadRand:
			m.rand = p.Data
		case PayloadIDR:
			m.ids = append(m.ids, idr{p.Role, p.Type, p.Data})
		case PayloadSAKKE:
			m.parameterSet, m.scheme, m.encapsulated = p.ParameterSet, p.Type, p.Data
		case PayloadSign:
			m.signatureType, m.signature = p.Type, p.Data
		}
	}
	m.signed = data[:len(data)-len(m.Trailing)-len(m.signature)]
	return m, nil
}

func (m *Message) checkForm() error {
	if m.Version != version || m.DataType != dataTypeSAKKE {
		return fmt.Errorf("MIKEY HDR payload: version %d and data type %d, want %d and %d (SAKKE)",
			m.Version, m.DataType, version, dataTypeSAKKE)
	}
	for _, kind := range []Kind{PayloadTime, PayloadRand, PayloadSAKKE, PayloadSign} {
		if m.Find(kind) == nil {
			return fmt.Errorf("MIKEY message without a %s payload", kind)
		}
	}
	if form := m.Find(PayloadTime).Type; form != timeNTPUTC {
		return fmt.Errorf("MIKEY timestamp type %d, want %d (NTP-UTC)", form, timeNTPUTC)
	}
	if len(m.Trailing) > 0 {
		return fmt.Errorf("MIKEY message with %d octets after the SIGN payload", len(m.Trailing))
	}
	return nil
}
