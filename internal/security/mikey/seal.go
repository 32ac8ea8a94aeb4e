package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"mcxbench/internal/security/eccsi"
	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/kdf"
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
func SealGMK(c identity.Certificate, from identity.KeySet, to string, gmk Key, groups []string, at time.Time) ([]byte, error) {
	id := GUKID(gmk, to)
	extension, err := keyParameters(gmk, id, groups, at)
	if err != nil {
		return nil, err
	}
	return seal(c, from, to, gmk, id, at, extension)
}

func seal(c identity.Certificate, from identity.KeySet, to string, key Key, csbID uint32, at time.Time, extensions ...payload) ([]byte, error) {
	if len(key.Rand) < randSize || len(key.Rand) > math.MaxUint8 {
		return nil, fmt.Errorf("MIKEY RAND has %d octets, want %d to %d", len(key.Rand), randSize, math.MaxUint8)
	}
	seconds, fraction := uint32(at.Unix()+identity.NTPEpoch), uint32(int64(at.Nanosecond())<<32/1e9)
	if fromNTP(int64(seconds), 0).Unix() != at.Unix() {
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
		{payloadTime, slices.Concat([]byte{timeNTPUTC}, word(seconds), word(fraction))},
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

// keyParameters is the extension of TS 33.180 E.6, protected as in 8.5.4.
func keyParameters(gmk Key, gukID uint32, groups []string, at time.Time) (payload, error) {
	const (
		extensionType = 7
		messageType   = 0xc3
		aes128GCM     = 1
		notRevoked    = 1
		groupIEI      = 0x7b // TS 24.282 table 15.1.7.1-1
		payloadIEI    = 0x78
		binaryContent = 2
	)
	if len(groups) > math.MaxUint8 {
		return payload{}, fmt.Errorf("MIKEY key parameters for %d groups; the limit is %d", len(groups), math.MaxUint8)
	}
	list := []byte{byte(len(groups))}
	for _, group := range groups {
		list = append(list, counted([]byte(group), groupIEI)...)
	}
	// Zero times mean that the key is valid from the message's timestamp, for ever. There is no text.
	plain := slices.Concat([]byte{byte(GMK)}, word(notRevoked), make([]byte, 5+5), counted(nil), counted(list))

	// The table fixes the IV.
	iv := slices.Concat(slices.Repeat([]byte{0xaa}, 8), slices.Repeat([]byte{0x55}, 8))
	seconds := binary.BigEndian.AppendUint64(nil, uint64(at.Unix()))[3:]
	const payloadID, sequence = 0, 0
	head := slices.Concat([]byte{messageType}, seconds, word(payloadID), []byte{sequence, aes128GCM}, iv, word(gukID))

	gcm, err := parametersCipher(gmk, gukID)
	if err != nil {
		return payload{}, err
	}
	content := gcm.Seal([]byte{binaryContent}, iv, plain, head)
	return payload{payloadExtension, counted(append(head, counted(content, payloadIEI)...), extensionType)}, nil
}

// parametersCipher has the key of TS 33.180 F.1.5, and takes an IV of 16 octets.
func parametersCipher(k Key, csbID uint32) (cipher.AEAD, error) {
	block, err := aes.NewCipher(kdf.Derive(k.Key[:], 0x53, word(csbID))[16:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithNonceSize(block, 16)
}

func word(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// counted is the leading octets, a length of 16 bits, and the data. Data too long for that also exceeds MaxSize.
func counted(data []byte, leading ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(leading, uint16(len(data))), data...)
}
