// Package mikey carries keys in MIKEY-SAKKE I_MESSAGEs (RFC 3830, 6043 and 6509; TS 33.180 annex E).
// This cryptography is for test keys.
package mikey

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"

	"mcxbench/internal/security/kdf"
)

// Type is the media type of a message.
const Type = "application/mikey"

// Purpose is the top 4 bits of a key's ID (TS 33.180 annex G).
type Purpose uint8

// The purposes of the group master key, the private call key and the client-server key.
const (
	GMK Purpose = iota
	PCK
	CSK
)

const (
	idBits   = 28
	idMask   = 1<<idBits - 1
	randSize = 16
)

// Key is a key with what is needed to derive SRTP keys from it.
type Key struct {
	// ID is the CSK-ID, the PCK-ID or the GMK-ID, never the GUK-ID.
	ID   uint32
	Key  [16]byte
	Rand []byte
	// ROCRates are those of a PCK.
	ROCRates ROCRates
}

// Purpose says what the key is for.
func (k Key) Purpose() Purpose { return Purpose(k.ID >> idBits) }

// NewCSK makes a random client-server key.
func NewCSK() Key { return newKey(CSK) }

// NewPCK makes a random private call key.
func NewPCK() Key { return newKey(PCK) }

// Equal reports whether both give the same SRTP keys and packets.
func (k Key) Equal(other Key) bool {
	return k.ID == other.ID && k.Key == other.Key && bytes.Equal(k.Rand, other.Rand) && k.ROCRates == other.ROCRates
}

func newKey(purpose Purpose) Key {
	return Key{ID: uint32(purpose)<<idBits | binary.BigEndian.Uint32(random(4))&idMask, Key: [16]byte(random(16)), Rand: random(randSize)}
}

func random(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.Read(data) // It never fails.
	return data
}

// GUKID is the ID under which one user knows a GMK: the GMK-ID xor the user salt (TS 33.180 F.1.3).
func GUKID(gmk Key, userID string) uint32 {
	return gmk.ID ^ binary.BigEndian.Uint32(kdf.Derive(gmk.Key[:], 0x50, []byte(userID))[28:])&idMask
}
