package sipstack

import (
	"bytes"

	"mcxbench/internal/wire/stun"
)

// The keep-alives of RFC 5626 4.4.
var (
	ping = []byte("\r\n\r\n")
	pong = []byte("\r\n")
)

// keepAlive answers a packet that is one, and reports whether it was.
func (e *Endpoint) keepAlive(p Packet) bool {
	switch {
	case bytes.Equal(p.Data, ping):
		_ = e.Write(p.Peer, pong)
	case stun.IsBindingRequest(p.Data):
		_ = e.Write(p.Peer, stun.BindingResponse(p.Data, p.Peer.Addr, ""))
	case len(bytes.Trim(p.Data, "\r\n\x00 ")) > 0 && !stun.IsMessage(p.Data):
		return false
	}
	e.upkeep(p, "a keep-alive")
	return true
}

func (e *Endpoint) upkeep(p Packet, what string) {
	if e.config.OnUpkeep != nil {
		e.config.OnUpkeep(p, what)
	}
}
