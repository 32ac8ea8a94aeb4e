// Package stun answers the binding requests of RFC 5389, which keep a SIP flow alive and check ICE candidates.
// It reads only the 20 octets of a header.
package stun

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha1"
	"encoding/binary"
	"hash/crc32"
	"net/netip"
	"slices"
)

const headerSize = 20

// The types of messages (RFC 5389 6) and of attributes (18.2).
const (
	bindingRequest = 0x0001
	bindingSuccess = 0x0101

	messageIntegrity = 0x0008
	xorMappedAddress = 0x0020
	fingerprint      = 0x8028
)

const fingerprintMask = 0x5354554e // 15.5

var magicCookie = []byte{0x21, 0x12, 0xa4, 0x42}

// IsMessage reports whether a datagram is STUN.
func IsMessage(data []byte) bool {
	return len(data) >= headerSize && bytes.Equal(data[4:8], magicCookie)
}

// IsBindingRequest reports whether a datagram wants a BindingResponse.
func IsBindingRequest(data []byte) bool {
	return IsMessage(data) && binary.BigEndian.Uint16(data) == bindingRequest
}

// BindingResponse tells the sender of a request its address. A password, which is the answerer's
// ice-pwd, adds the integrity and the fingerprint that RFC 5245 7.2 demands.
func BindingResponse(request []byte, from netip.AddrPort, password string) []byte {
	cookieAndID := request[4:headerSize]
	m := slices.Concat(binary.BigEndian.AppendUint16(nil, bindingSuccess), []byte{0, 0}, cookieAndID)
	m = add(m, xorMappedAddress, mappedAddress(from, cookieAndID))
	if password == "" {
		return m
	}
	return sign(m, password)
}

// mappedAddress is RFC 5389 15.2.
func mappedAddress(from netip.AddrPort, cookieAndID []byte) []byte {
	family := byte(1)
	if from.Addr().Is6() {
		family = 2
	}
	address := from.Addr().AsSlice()
	for i := range address {
		address[i] ^= cookieAndID[i]
	}
	port := binary.BigEndian.AppendUint16(nil, from.Port()^binary.BigEndian.Uint16(magicCookie))
	return slices.Concat([]byte{0, family}, port, address)
}

// sign is 15.4 and 15.5. Each attribute covers what stands before it, under a length that counts it in.
func sign(m []byte, password string) []byte {
	before := len(m)
	m = add(m, messageIntegrity, make([]byte, sha1.Size))
	mac := hmac.New(sha1.New, []byte(password))
	mac.Write(m[:before])
	copy(m[before+4:], mac.Sum(nil))

	before = len(m)
	m = add(m, fingerprint, make([]byte, crc32.Size))
	binary.BigEndian.PutUint32(m[before+4:], crc32.ChecksumIEEE(m[:before])^fingerprintMask)
	return m
}

// add appends an attribute whose value needs no padding.
func add(m []byte, kind uint16, value []byte) []byte {
	m = binary.BigEndian.AppendUint16(m, kind)
	m = binary.BigEndian.AppendUint16(m, uint16(len(value)))
	m = append(m, value...)
	binary.BigEndian.PutUint16(m[2:], uint16(len(m)-headerSize))
	return m
}
