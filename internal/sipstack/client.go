package sipstack

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/wire/sipmsg"
)

// Response is a response with the time at which it came. Message is nil if the transaction timed out.
type Response struct {
	Message *sipmsg.Message
	At      time.Time
	To      *Outgoing
}

// Outgoing is a client transaction: a request that was sent and is repeated until it is answered.
type Outgoing struct {
	Request *sipmsg.Message // with its Via
	SentAt  time.Time

	endpoint   *Endpoint
	to         Peer
	data       []byte
	onResponse func(Response)

	// Guarded by the endpoint's mu.
	proceeding, done bool
	provisional      []string // the status and RSeq of those passed on
	ack              func()   // sends the ACK of an INVITE again
}

func clientKey(m *sipmsg.Message) string {
	via, _ := m.TopVia()
	_, method, _ := m.CSeq()
	return via.Param("branch") + " " + method
}

func (e *Endpoint) withVia(to Peer, request *sipmsg.Message) *sipmsg.Message {
	m := *request
	via := fmt.Sprintf("SIP/2.0/%s %s;branch=%s", to.Transport, e.AddrFor(to.Addr), sipmsg.Branch())
	m.Headers = slices.Concat([]sipmsg.Header{{Name: "Via", Value: via}}, m.Headers)
	return &m
}

// Send puts a Via on a copy of the request and sends it. onResponse gets the final response once, and
// for an INVITE each provisional one. The caller answers a 2xx to an INVITE with Ack.
func (e *Endpoint) Send(to Peer, request *sipmsg.Message, onResponse func(Response)) (*Outgoing, error) {
	return e.start(to, e.withVia(to, request), onResponse)
}

func (e *Endpoint) start(to Peer, m *sipmsg.Message, onResponse func(Response)) (*Outgoing, error) {
	out := &Outgoing{Request: m, SentAt: e.config.Clock.Now(), endpoint: e, to: to, data: e.marshal(m), onResponse: onResponse}
	key := clientKey(m)
	e.mu.Lock()
	e.outgoing[key] = out
	e.mu.Unlock()

	// The entry outlives the transaction, so that a late or doubled response is known for what it is.
	e.config.Clock.AfterFunc(2*Lifetime+out.ringTime(), func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		delete(e.outgoing, key)
	})
	if err := e.Write(to, out.data); err != nil {
		out.Abandon()
		return nil, err
	}
	if to.Transport == UDP {
		out.repeatAfter(T1)
	}
	e.config.Clock.AfterFunc(Lifetime, func() {
		e.serially(func() {
			if !out.ringing() && out.finish() {
				onResponse(Response{At: e.config.Clock.Now(), To: out})
			}
		})
	})
	return out, nil
}

func (out *Outgoing) isInvite() bool { return out.Request.Method == "INVITE" }

func (out *Outgoing) ringTime() time.Duration {
	if out.isInvite() {
		return ringLimit
	}
	return 0
}

func (out *Outgoing) ringing() bool {
	out.endpoint.mu.Lock()
	defer out.endpoint.mu.Unlock()
	return out.isInvite() && out.proceeding
}

// Ack sends the ACK of a 2xx, and again whenever the 2xx is repeated.
func (out *Outgoing) Ack(ack *sipmsg.Message) { out.acknowledge(out.endpoint.withVia(out.to, ack)) }

func (out *Outgoing) acknowledge(ack *sipmsg.Message) {
	data := out.endpoint.marshal(ack)
	send := func() { _ = out.endpoint.Write(out.to, data) } // a lost ACK brings the response again
	out.endpoint.mu.Lock()
	out.ack = send
	out.endpoint.mu.Unlock()
	send()
}

// sibling starts the CANCEL or ACK that belongs to an INVITE's own transaction (RFC 3261 9.1, 17.1.1.3).
func (out *Outgoing) sibling(method string, to *sipmsg.Message) *sipmsg.Message {
	seq, _, _ := out.Request.CSeq()
	m := &sipmsg.Message{Method: method, URI: out.Request.URI}
	m.Add("Via", out.Request.Get("Via"))
	m.Copy(out.Request, "Route", "Max-Forwards", "From", "Call-ID")
	m.Copy(to, "To")
	m.Add("CSeq", fmt.Sprint(seq, " ", method))
	return m
}

// Cancel abandons an INVITE, and tells a peer that is ringing.
func (out *Outgoing) Cancel() {
	if out.finish() && out.ringing() {
		_, _ = out.endpoint.start(out.to, out.sibling("CANCEL", out.Request), func(Response) {})
	}
}

// repeatAfter is timer E, or timer A for an INVITE.
func (out *Outgoing) repeatAfter(interval time.Duration) {
	e := out.endpoint
	e.config.Clock.AfterFunc(interval, func() {
		e.mu.Lock()
		stop, proceeding := out.done || e.closed || out.isInvite() && out.proceeding, out.proceeding
		e.mu.Unlock()
		if stop {
			return
		}
		_ = e.Write(out.to, out.data)
		switch {
		case out.isInvite():
			out.repeatAfter(2 * interval)
		case proceeding:
			out.repeatAfter(T2)
		default:
			out.repeatAfter(min(2*interval, T2))
		}
	})
}

// Abandon stops the retransmissions, and drops the response if one still comes.
func (out *Outgoing) Abandon() { out.finish() }

// finish reports whether the transaction was still open.
func (out *Outgoing) finish() bool {
	out.endpoint.mu.Lock()
	defer out.endpoint.mu.Unlock()
	open := !out.done
	out.done = true
	return open
}

// requestOf finds the transaction of a response, or nil. RFC 3261 17.1.3 goes by the branch and the method. A response
// with one of them wrong is still taken for what it was meant to be, so that it can be judged. The caller holds mu.
func (e *Endpoint) requestOf(response *sipmsg.Message) *Outgoing {
	if out := e.outgoing[clientKey(response)]; out != nil {
		return out
	}
	via, _ := response.TopVia()
	seq, method, _ := response.CSeq()
	for _, out := range e.outgoing {
		sentVia, _ := out.Request.TopVia()
		sentSeq, sentMethod, _ := out.Request.CSeq()
		sameBranch := strings.EqualFold(via.Param("branch"), sentVia.Param("branch"))
		if response.Get("Call-ID") == out.Request.Get("Call-ID") && seq == sentSeq && (sameBranch || method == sentMethod) {
			return out
		}
	}
	return nil
}

func (e *Endpoint) receiveResponse(p Packet, m *sipmsg.Message) error {
	e.mu.Lock()
	out := e.requestOf(m)
	if out == nil {
		e.mu.Unlock()
		return fmt.Errorf("the Via branch and CSeq method of this %s match no request that was sent", m)
	}
	identity, ack := fmt.Sprint(m.Status, " ", m.Get("RSeq")), out.ack
	news := !out.done && (m.Status >= 200 || out.isInvite() && !slices.Contains(out.provisional, identity))
	if news {
		out.done, out.provisional = m.Status >= 200, append(out.provisional, identity)
	}
	out.proceeding = true
	e.mu.Unlock()

	switch {
	case m.Status >= 300 && out.isInvite():
		out.acknowledge(out.sibling("ACK", m))
	case m.Status >= 200 && ack != nil:
		ack()
	}
	if news {
		out.onResponse(Response{m, p.At, out})
	}
	return nil
}
