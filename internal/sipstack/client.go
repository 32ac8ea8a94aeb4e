package sipstack

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/wire/sipmsg"
)

// Response is a response with the time at which it came. Message is nil if the transaction timed out.
type Response struct {
	Message *sipmsg.Message
	At      time.Time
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
}

func clientKey(m *sipmsg.Message) string {
	via, _ := m.TopVia()
	_, method, _ := m.CSeq()
	return via.Param("branch") + " " + method
}

// Send puts a Via on a copy of the request and sends it. onResponse gets the final response once.
func (e *Endpoint) Send(to Peer, request *sipmsg.Message, onResponse func(Response)) (*Outgoing, error) {
	m := *request
	via := fmt.Sprintf("SIP/2.0/%s %s;branch=%s", to.Transport, e.AddrFor(to.Addr), sipmsg.Branch())
	m.Headers = slices.Concat([]sipmsg.Header{{Name: "Via", Value: via}}, m.Headers)
	out := &Outgoing{Request: &m, SentAt: e.config.Clock.Now(), endpoint: e, to: to, data: m.Marshal(), onResponse: onResponse}
	key := clientKey(&m)
	e.mu.Lock()
	e.outgoing[key] = out
	e.mu.Unlock()

	// The entry outlives the transaction, so that a late or doubled response is known for what it is.
	e.config.Clock.AfterFunc(2*Lifetime, func() {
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
			if out.finish() {
				onResponse(Response{At: e.config.Clock.Now()})
			}
		})
	})
	return out, nil
}

// repeatAfter is timer E.
func (out *Outgoing) repeatAfter(interval time.Duration) {
	e := out.endpoint
	e.config.Clock.AfterFunc(interval, func() {
		e.mu.Lock()
		stop, proceeding := out.done || e.closed, out.proceeding
		e.mu.Unlock()
		if stop {
			return
		}
		_ = e.Write(out.to, out.data)
		if proceeding {
			interval = T2
		}
		out.repeatAfter(min(2*interval, T2))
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

func (e *Endpoint) receiveResponse(p Packet, m *sipmsg.Message) error {
	e.mu.Lock()
	out := e.outgoing[clientKey(m)]
	if out != nil {
		out.proceeding = true
	}
	e.mu.Unlock()
	if out == nil {
		return fmt.Errorf("the Via branch and CSeq method of this %s match no request that was sent", m)
	}
	if m.Status >= 200 && out.finish() {
		out.onResponse(Response{m, p.At})
	}
	return nil
}
