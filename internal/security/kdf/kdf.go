// Package kdf is the key derivation function of TS 33.220 B.2.
package kdf

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
)

// Input is the string S: the function code, and each parameter followed by its length.
func Input(fc byte, parameters ...[]byte) []byte {
	s := []byte{fc}
	for _, p := range parameters {
		s = binary.BigEndian.AppendUint16(append(s, p...), uint16(len(p)))
	}
	return s
}

// Derive returns 32 octets.
func Derive(key []byte, fc byte, parameters ...[]byte) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write(Input(fc, parameters...))
	return mac.Sum(nil)
}

// The function codes of TS 33.180 F.1.4.
const (
	Confidentiality = 0x51
	Integrity       = 0x52
)

// The function codes of TS 33.203 annex I.
const (
	GMACSalt = 0x58
	GCMSalt  = 0x59
)

// ForUser derives a user's key for XML from a CSK, a TrK or an InK and its identifier (TS 33.180 F.1.4).
func ForUser(key []byte, fc byte, userID string, keyID [4]byte) []byte {
	return Derive(key, fc, []byte(userID), keyID[:])
}
