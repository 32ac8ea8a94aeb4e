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

// payload lacks its first octet, the type of the next one.
type payload struct {
	kind byte
	body []byte
}

// SealCSK makes the message with which a client uploads its CSK (TS 36.579-1 table 5.5.9.1-1).
func SealCSK(c identity.Certificate, from identity.KeySet, to string, csk Key, at time.Time) ([]byte, error) {
	return seal(c, from, to, csk, csk.ID, at)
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
	return seal(c, from, to, gmk, id, at, payload{payloadExtension, counted(protected, extensionKeyParameters)})
}

func seal(c identity.Certificate, from identity.KeySet, to string, key Key, csbID uint32, at time.Time, extensions ...payload) ([]byte, error) {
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
	id := func(role byte, uri string) payload { return payload{payloadIDR, counted([]byte(uri), role, idTypeURI)} }
	payloads := append([]payload{
		{payloadTime, binary.BigEndian.AppendUint64([]byte{timeNTPUTC}, timestamp)},
		{payloadRand, append([]byte{byte(len(key.Rand))}, key.Rand...)},
		id(roleInitiator, from.UserURI), id(roleResponder, to), id(roleInitiatorKMS, c.URI), id(roleResponderKMS, c.URI),
		{payloadSAKKE, counted(encapsulated, parameterSet, schemeUID)},
	}, extensions...)
	return assemble(c, from, csbID, payloads)
}

// assemble puts HDR before the payloads and SIGN after them.
func assemble(c identity.Certificate, from identity.KeySet, csbID uint32, payloads []payload) ([]byte, error) {
	data := slices.Concat([]byte{version, dataTypeSAKKE, payloadSign, prfSHA256}, word(csbID), []byte{0, mapEmpty})
	link := 2
	for _, p := range payloads {
		data[link], link = p.kind, len(data)
		data = append(append(data, payloadSign), p.body...)
	}
	data = binary.BigEndian.AppendUint16(data, signECCSI<<12|eccsi.Size)
	if size := len(data) + eccsi.Size; size > MaxSize {
		return nil, fmt.Errorf("MIKEY message of %d octets; the limit is %d", size, MaxSize)
	}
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
