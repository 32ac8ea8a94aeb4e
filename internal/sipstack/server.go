package sipstack

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/wire/sipmsg"
)

// The timers of RFC 3261 17.1.1.1.
const (
	T1       = 500 * time.Millisecond
	T2       = 4 * time.Second
	Lifetime = 64 * T1
)

// maxIncoming bounds the memory that a flood of requests can take. Those past it are still answered.
const maxIncoming = 1 << 16

// Incoming is a server transaction: a request that has come and may be answered.
type Incoming struct {
	Request *sipmsg.Message
	Packet  Packet

	endpoint *Endpoint
	via      sipmsg.Via
	response []byte // the last one sent; guarded by the endpoint's mu
}

// receiveRequest returns invalid for a request that it sees for the first time.
func (e *Endpoint) receiveRequest(p Packet, m *sipmsg.Message, invalid error) error {
	via, err := m.TopVia()
	if err != nil {
		return invalid
	}
	key := strings.Join([]string{via.String(), m.Get("Call-ID"), m.Get("CSeq")}, "\n")
	in := &Incoming{Request: m, Packet: p, endpoint: e, via: via}

	e.mu.Lock()
	first, repeated := e.incoming[key]
	var response []byte
	if repeated {
		response = first.response
	} else if len(e.incoming) < maxIncoming {
		e.incoming[key] = in
		e.config.Clock.AfterFunc(Lifetime, func() {
			e.mu.Lock()
			defer e.mu.Unlock()
			delete(e.incoming, key)
		})
	}
	e.mu.Unlock()

	switch {
	case repeated && response != nil:
		_ = e.Write(in.replyTo(), response)
	case repeated:
	case invalid != nil:
		if m.Method != "ACK" {
			_ = in.Reply(400, "Bad Request")
		}
		return invalid
	default:
		e.config.OnRequest(in)
	}
	return nil
}

// replyTo follows RFC 3261 18.2.2 and RFC 3581. The host is always the one that the request came from.
func (in *Incoming) replyTo() Peer {
	peer := in.Packet.Peer
	if peer.Transport == TCP && in.endpoint.Connected(peer.Addr) || peer.Transport == UDP && in.via.Has("rport") {
		return peer
	}
	peer.Addr = netip.AddrPortFrom(peer.Addr.Addr(), cmp.Or(in.via.Port, 5060))
	return peer
}

// Reply sends a response that has nothing but its status.
func (in *Incoming) Reply(status int, reason string) error {
	return in.Respond(in.Request.Response(status, reason))
}

// Respond sends a response, and again whenever the request is repeated.
func (in *Incoming) Respond(response *sipmsg.Message) error {
	via, source := in.via.Value, in.Packet.Peer.Addr
	host := source.Addr().WithZone("").String()
	if via.Has("rport") {
		response.SetTopVia(via.With("rport", strconv.Itoa(int(source.Port()))).With("received", host))
	} else if strings.Trim(in.via.Host, "[]") != host {
		response.SetTopVia(via.With("received", host))
	}
	data := response.Marshal()
	in.endpoint.mu.Lock()
	in.response = data
	in.endpoint.mu.Unlock()
	return in.endpoint.Write(in.replyTo(), data)
}
