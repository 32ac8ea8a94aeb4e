package sipstack

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
)

// The keep-alives of RFC 5626 4.4.
var (
	ping       = []byte("\r\n\r\n")
	pong       = []byte("\r\n")
	stunCookie = []byte{0x21, 0x12, 0xa4, 0x42}
)

const stunHeader = 20

// keepAlive answers a packet that is one, and reports whether it was.
func (e *Endpoint) keepAlive(p Packet) bool {
	switch {
	case bytes.Equal(p.Data, ping):
		_ = e.Write(p.Peer, pong)
	case len(bytes.Trim(p.Data, "\r\n\x00 ")) == 0:
	case len(p.Data) < stunHeader || !bytes.Equal(p.Data[4:8], stunCookie):
		return false
	case binary.BigEndian.Uint16(p.Data) == 0x0001:
		_ = e.Write(p.Peer, bindingResponse(p.Data[4:stunHeader], p.Peer.Addr))
	}
	return true
}

// bindingResponse is a STUN success response with XOR-MAPPED-ADDRESS (RFC 5389 15.2).
func bindingResponse(cookieAndID []byte, from netip.AddrPort) []byte {
	address := from.Addr().AsSlice()
	for i := range address {
		address[i] ^= cookieAndID[i]
	}
	family := byte(1)
	if from.Addr().Is6() {
		family = 2
	}
	port := binary.BigEndian.AppendUint16(nil, from.Port()^binary.BigEndian.Uint16(stunCookie))
	return slices.Concat([]byte{0x01, 0x01, 0, byte(8 + len(address))}, cookieAndID,
		[]byte{0, 0x20, 0, byte(4 + len(address)), 0, family}, port, address)
}
