package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"mcxbench/internal/security/kdf"
)

// Framing is how the encrypted key parameters of a GMK are laid out.
type Framing int

const (
	// TableFraming is that of TS 36.579-1 table 5.5.9.1-3.
	TableFraming Framing = iota
	// BareFraming has no content type before the ciphertext, as in the messages of Streamwide and Alea. Like them it
	// has the IEI 0, and a message type that is not marked as authenticated, which Streamwide would not read.
	BareFraming
)

const extensionKeyParameters = 7

// tableIV is fixed by the table.
var tableIV = slices.Concat(slices.Repeat([]byte{0xaa}, 8), slices.Repeat([]byte{0x55}, 8))

// keyParameters is the plain text of TS 33.180 E.6.
func keyParameters(groups []string) ([]byte, error) {
	const (
		notRevoked = 1
		groupIEI   = 0x7b // TS 24.282 table 15.1.7.1-1
	)
	if len(groups) > math.MaxUint8 {
		return nil, fmt.Errorf("MIKEY key parameters for %d groups; the limit is %d", len(groups), math.MaxUint8)
	}
	list := []byte{byte(len(groups))}
	for _, group := range groups {
		list = append(list, counted([]byte(group), groupIEI)...)
	}
	// Zero times mean that the key is valid from the message's timestamp, for ever. There is no text.
	return slices.Concat([]byte{byte(GMK)}, word(notRevoked), make([]byte, 5+5), counted(nil), counted(list)), nil
}

// protect makes the protected payload of TS 33.180 8.5.4.
func (f Framing) protect(plain []byte, gmk Key, gukID uint32, iv []byte, at time.Time) ([]byte, error) {
	const (
		payloadID, sequence = 0, 0
		aes128GCM           = 1
		binaryContent       = 2
	)
	messageType, iei, contentType := byte(0xc3), byte(0x78), []byte{binaryContent}
	if f == BareFraming {
		messageType, iei, contentType = 0x43, 0, nil
	}
	seconds := binary.BigEndian.AppendUint64(nil, uint64(at.Unix()))[3:]
	head := slices.Concat([]byte{messageType}, seconds, word(payloadID), []byte{sequence, aes128GCM}, iv, word(gukID))

	gcm, err := parametersCipher(gmk, gukID)
	if err != nil {
		return nil, err
	}
	content := gcm.Seal(contentType, iv, plain, head)
	return append(head, counted(content, iei)...), nil
}

// parametersCipher has the key of TS 33.180 F.1.5, and takes an IV of 16 octets.
func parametersCipher(k Key, csbID uint32) (cipher.AEAD, error) {
	block, err := aes.NewCipher(kdf.Derive(k.Key[:], 0x53, word(csbID))[16:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithNonceSize(block, 16)
}
