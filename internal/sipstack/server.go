package sipstack

import (
	"cmp"
	"fmt"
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

	ringLimit = 3 * time.Minute // timer C
)

// maxIncoming bounds the memory that a flood of requests can take. Those past it are still answered.
const maxIncoming = 1 << 16

// Incoming is a server transaction: a request that has come and may be answered.
type Incoming struct {
	Request *sipmsg.Message
	Packet  Packet

	endpoint *Endpoint
	via      sipmsg.Via
	*answer
}

// answer is all that the endpoint keeps of a request while it may be repeated. The endpoint's mu guards it.
type answer struct {
	response  []byte // the last one sent
	confirmed bool   // its ACK or PRACK has come
	final     bool
	branch    string
	port      uint16 // that responses go to, or 0 for that of the Via
}

func sequenceKey(m *sipmsg.Message, method string, seq uint32) string {
	return fmt.Sprintln(method, seq, m.Get("Call-ID"), m.Value("From").Param("tag"))
}

// awaitsNextAck reports whether the INVITE after the one that an ACK names has been answered, and has no ACK yet.
// The caller holds mu.
func (e *Endpoint) awaitsNextAck(ack *sipmsg.Message) bool {
	seq, _, _ := ack.CSeq()
	next := e.incoming[sequenceKey(ack, "INVITE", seq+1)]
	return next != nil && next.final && !next.confirmed
}

// serverKey leaves the Via out for an INVITE and its ACK: the ACK of a 2xx has a branch of its own.
func serverKey(m *sipmsg.Message, via sipmsg.Via, method string) string {
	seq, _, _ := m.CSeq()
	key := sequenceKey(m, method, seq)
	if method != "INVITE" && method != "ACK" {
		key += via.String()
	}
	return key
}

// forgetLater keeps an INVITE for as long as it may ring.
func (e *Endpoint) forgetLater(key string) {
	lifetime := Lifetime
	if strings.HasPrefix(key, "INVITE") {
		lifetime += ringLimit
	}
	e.config.Clock.AfterFunc(lifetime, func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		delete(e.incoming, key)
	})
}

// receiveRequest returns invalid for a request that it sees for the first time.
func (e *Endpoint) receiveRequest(p Packet, m *sipmsg.Message, invalid error) error {
	via, err := m.TopVia()
	if err != nil {
		return invalid
	}
	key := serverKey(m, via, m.Method)
	in := &Incoming{Request: m, Packet: p, endpoint: e, via: via, answer: &answer{branch: strings.Clone(via.Param("branch"))}}

	e.mu.Lock()
	first, repeated := e.incoming[key]
	if repeated && m.Method == "INVITE" && m.Value("To").Has("tag") {
		repeated = first.branch == in.branch // or else it is a re-INVITE whose CSeq was not raised
	}
	if repeated && m.Method == "ACK" && first.branch != in.branch {
		repeated = !e.awaitsNextAck(m) // or else it is for the re-INVITE, and its CSeq was not raised
	}
	if m.Method == "ACK" {
		if invite := e.incoming[in.inviteKey()]; invite != nil {
			invite.confirmed = true
		}
	}
	var response []byte
	if repeated {
		response, in.port = first.response, first.port
	} else if len(e.incoming) < maxIncoming {
		e.incoming[key] = in.answer
		e.forgetLater(key)
	}
	e.mu.Unlock()

	switch {
	case repeated:
		if response != nil {
			_ = e.Write(in.replyTo(), response)
		}
		e.upkeep(p, fmt.Sprintf("a retransmitted %.20s", m.Method))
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

// inviteKey is the key of the INVITE that an ACK or a CANCEL belongs to.
func (in *Incoming) inviteKey() string { return serverKey(in.Request, in.via, "INVITE") }

// HasInvite reports whether the INVITE of a CANCEL has come, answered or not.
func (in *Incoming) HasInvite() bool {
	in.endpoint.mu.Lock()
	defer in.endpoint.mu.Unlock()
	return in.endpoint.incoming[in.inviteKey()] != nil
}

// Cancels reports whether other is the INVITE of a CANCEL.
func (in *Incoming) Cancels(other *Incoming) bool {
	return other.Request.Method == "INVITE" && other.inviteKey() == in.inviteKey()
}

// Protected reports whether the request came to a protected port.
func (in *Incoming) Protected() bool { return in.endpoint.config.Protected != nil }

// ReplyAt makes the responses go to a port, whatever the Via says. One over an open connection stays on that.
func (in *Incoming) ReplyAt(port uint16) {
	in.endpoint.mu.Lock()
	defer in.endpoint.mu.Unlock()
	in.port = port
}

// replyTo follows RFC 3261 18.2.2 and RFC 3581. The host is always the one that the request came from.
func (in *Incoming) replyTo() Peer {
	peer := in.Packet.Peer
	if peer.Transport == TCP && in.endpoint.Connected(peer.Addr) || peer.Transport == UDP && in.via.Has("rport") && !in.Protected() {
		return peer
	}
	in.endpoint.mu.Lock()
	defer in.endpoint.mu.Unlock()
	peer.Addr = netip.AddrPortFrom(peer.Addr.Addr(), cmp.Or(in.port, in.via.Port, 5060))
	return peer
}

// Reply sends a response that has nothing but its status.
func (in *Incoming) Reply(status int, reason string) error {
	return in.Respond(in.Request.Response(status, reason))
}

// Respond sends a response, and again whenever the request is repeated. A final response to an INVITE is
// also repeated until its ACK (RFC 3261 13.3.1.4, 17.2.1), and one with an RSeq until Confirm (RFC 3262 3).
func (in *Incoming) Respond(response *sipmsg.Message) error {
	via, source := in.via.Value, in.Packet.Peer.Addr
	host := source.Addr().WithZone("").String()
	if via.Has("rport") {
		response.SetTopVia(via.With("rport", strconv.Itoa(int(source.Port()))).With("received", host))
	} else if strings.Trim(in.via.Host, "[]") != host {
		response.SetTopVia(via.With("received", host))
	}
	data := in.endpoint.marshal(response)
	in.endpoint.mu.Lock()
	in.response, in.confirmed, in.final = data, false, response.Status >= 200
	in.endpoint.mu.Unlock()
	if in.Request.Method == "INVITE" && (response.Status/100 == 2 || response.Get("RSeq") != "" || response.Status >= 300 && in.Packet.Peer.Transport == UDP) {
		in.repeat(data, T1, 0)
	}
	return in.endpoint.Write(in.replyTo(), data)
}

func (in *Incoming) repeat(data []byte, interval, elapsed time.Duration) {
	e := in.endpoint
	e.config.Clock.AfterFunc(interval, func() {
		e.mu.Lock()
		stop := e.closed || in.confirmed || &in.response[0] != &data[0] || elapsed+interval >= Lifetime
		e.mu.Unlock()
		if !stop {
			_ = e.Write(in.replyTo(), data)
			in.repeat(data, min(2*interval, T2), elapsed+interval)
		}
	})
}

// Confirm stops the repeating of the last response.
func (in *Incoming) Confirm() {
	in.endpoint.mu.Lock()
	defer in.endpoint.mu.Unlock()
	in.confirmed = true
}

// Answered reports whether a final response has been sent.
func (in *Incoming) Answered() bool {
	in.endpoint.mu.Lock()
	defer in.endpoint.mu.Unlock()
	return in.final
}
