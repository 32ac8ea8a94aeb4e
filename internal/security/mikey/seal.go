package mikey

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"mcxbench/internal/security/eccsi"
	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/sakke"
)

// SealCSK makes the message with which a client uploads its CSK (TS 36.579-1 table 5.5.9.1-1).
func SealCSK(c identity.Certificate, from identity.KeySet, to string, csk Key, at time.Time) ([]byte, error) {
	return seal(c, from, to, csk, at, newLayout(csk.ID))
}

// SealCSKWithPolicy is that table's other branch. It has a crypto session, and spells out the profile of TS 33.180 E.4.2.
func SealCSKWithPolicy(c identity.Certificate, from identity.KeySet, to string, csk Key, at time.Time) ([]byte, error) {
	const csID = 6
	return seal(c, from, to, csk, at, layoutWithPolicy(csk, csID))
}

// SealPCK makes the message that gives the other user the key of a private call (tables 5.5.9.1-2 and -2A).
func SealPCK(c identity.Certificate, from identity.KeySet, to string, pck Key, at time.Time) ([]byte, error) {
	return seal(c, from, to, pck, at, newLayout(pck.ID))
}

// SealPCKWithPolicy is the other branch of table 5.5.9.1-2A, with one crypto session (TS 33.180 E.3.3).
func SealPCKWithPolicy(
	c identity.Certificate, from identity.KeySet, to string, pck Key, at time.Time, session byte,
) ([]byte, error) {
	return seal(c, from, to, pck, at, layoutWithPolicy(pck, int(session)))
}

// layoutWithPolicy has the default profile, which is the same for a CSK and a PCK, and the key's ROC rate.
func layoutWithPolicy(key Key, csID int) *Layout {
	l := newLayout(key.ID)
	l.SessionCount, l.MapType = 1, mapGeneric
	l.Sessions = []Session{{ID: csID, Policies: []byte{0}, SPI: word(key.ID)}}
	policy := Payload{Kind: PayloadPolicy}
	policy.SetParameters(append([]Parameter{
		{0, []byte{6}},   // AES-GCM
		{1, []byte{16}},  // key length
		{4, []byte{12}},  // salt length
		{5, []byte{0}},   // AES-CM as the PRF
		{6, []byte{0}},   // key derivation rate
		{20, []byte{16}}, // tag length
	}, rocParameters(key.ROCRates.Of(byte(csID)))...))
	l.Payloads = []Payload{policy}
	return l
}

// SealGMK makes the message that gives a user the GMK of some groups (TS 36.579-1 table 5.5.9.1-3).
func SealGMK(
	c identity.Certificate, from identity.KeySet, to string, gmk Key, groups []string, at time.Time, framing Framing,
) ([]byte, error) {
	id := GUKID(gmk, to)
	plain, err := keyParameters(groups)
	if err != nil {
		return nil, err
	}
	protected, err := framing.protect(plain, gmk, id, tableIV, at)
	if err != nil {
		return nil, err
	}
	l := newLayout(id)
	l.Payloads = []Payload{{Kind: PayloadExtension, Type: extensionKeyParameters, Data: protected}}
	return seal(c, from, to, gmk, at, l)
}

func newLayout(csbID uint32) *Layout {
	return &Layout{Version: version, DataType: dataTypeSAKKE, PRF: prfSHA256, CSBID: csbID, MapType: mapEmpty}
}

// seal puts the payloads that every message has around those of l.
func seal(c identity.Certificate, from identity.KeySet, to string, key Key, at time.Time, l *Layout) ([]byte, error) {
	if len(key.Rand) < randSize || len(key.Rand) > math.MaxUint8 {
		return nil, fmt.Errorf("MIKEY RAND has %d octets, want %d to %d", len(key.Rand), randSize, math.MaxUint8)
	}
	timestamp := identity.ToNTP(at)
	if identity.FromNTP(timestamp).Unix() != at.Unix() {
		return nil, fmt.Errorf("MIKEY timestamp cannot hold the year %d", at.Year())
	}
	if err := checkPeriod(c, from, at); err != nil {
		return nil, err
	}
	recipient := c.UID(to, from.PeriodNumber)
	encapsulated, err := sakke.Encapsulate(c.PubEncKey, recipient[:], key.Key)
	if err != nil {
		return nil, err
	}
	id := func(role int, uri string) Payload {
		return Payload{Kind: PayloadIDR, Role: role, Type: idTypeURI, Data: []byte(uri)}
	}
	l.Payloads = slices.Concat([]Payload{
		{Kind: PayloadTime, Type: timeNTPUTC, Data: binary.BigEndian.AppendUint64(nil, timestamp)},
		{Kind: PayloadRand, Data: key.Rand},
		id(RoleInitiator, from.UserURI), id(RoleResponder, to), id(RoleInitiatorKMS, c.URI), id(RoleResponderKMS, c.URI),
		{Kind: PayloadSAKKE, ParameterSet: parameterSet, Type: schemeUID, Data: encapsulated},
	}, l.Payloads)
	return l.Sign(c, from)
}

// Sign writes the message with a new SIGN payload.
func (l *Layout) Sign(c identity.Certificate, from identity.KeySet) ([]byte, error) {
	signed := *l
	signed.Trailing = nil
	signed.Payloads = slices.DeleteFunc(slices.Clone(l.Payloads), func(p Payload) bool { return p.Kind == PayloadSign })
	signed.Payloads = append(signed.Payloads, Payload{Kind: PayloadSign, Type: signECCSI, Data: make([]byte, eccsi.Size)})
	data := signed.Marshal()
	if len(data) > MaxSize {
		return nil, fmt.Errorf("MIKEY message of %d octets; the limit is %d", len(data), MaxSize)
	}
	data = data[:len(data)-eccsi.Size]
	signature, err := eccsi.Sign(c.PubAuthKey, from.UID[:], from.SSK, from.PVT, data)
	if err != nil {
		return nil, err
	}
	return append(data, signature...), nil
}

func word(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// counted is the leading octets, a length of 16 bits, and the data. Data too long for that also exceeds MaxSize.
func counted(data []byte, leading ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(leading, uint16(len(data))), data...)
}
