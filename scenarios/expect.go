package scenarios

import (
	"context"
	"errors"
	"sync/atomic"

	"mcxbench/internal/engine"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/tc"
)

// lane is a stream of messages whose order the handset decides. Between lanes the network decides
// it: a control packet may overtake a SIP request, and a lost acknowledgement comes again late.
type lane func(ss.Arrival) bool

func sipLane(a ss.Arrival) bool     { return !a.OnControl && !ackLane(a) }
func ackLane(a ss.Arrival) bool     { return a.Method() == "ACK" }
func controlLane(a ss.Arrival) bool { return a.OnControl && !controlAckLane(a) }

func controlAckLane(a ss.Arrival) bool { return a.Control != nil && a.Control.Type == tc.Ack }

func (s *session) anyWaiting() bool { return s.Inbox.Has(engine.Any) }

// expect takes the next message of a lane, which must be what fits says.
func (s *session) expect(ctx context.Context, what string, in lane, fits func(ss.Arrival) bool) (ss.Arrival, error) {
	limit := s.Settings.Timeouts.Response
	if _, err := s.Await(ctx, what, s.Clock.Now().Add(limit), func() bool { return s.Inbox.Has(in) }); err != nil {
		return ss.Arrival{}, err
	}
	a, came := s.Inbox.Take(in)
	if !came {
		if a, came = s.Inbox.Take(engine.Any); !came {
			return a, engine.Silent("no %s came within %v (timeouts.response)", what, limit)
		}
	}
	if a.Problem != nil || !in(a) || !fits(a) {
		return a, engine.Unexpected("%s, want %s", a, what)
	}
	s.nextMark = a.At
	return a, nil
}

// expectRequest takes a request outside any dialog.
func (s *session) expectRequest(ctx context.Context, method string) (ss.Arrival, error) {
	return s.expect(ctx, method, sipLane, func(a ss.Arrival) bool {
		return a.Method() == method && a.Call == nil && a.Subscription == nil && a.Report == nil
	})
}

func (s *session) binding() (ss.Binding, error) {
	b, registered := s.SS.Binding(s.impu())
	if !registered {
		return b, unsent(ss.ErrUnregistered)
	}
	return b, nil
}

// unsent says who is to blame for a request that could not be sent.
func unsent(err error) error {
	switch {
	case errors.Is(err, ss.ErrUnregistered):
		return engine.Inconclusive("%v", err)
	case errors.Is(err, sipstack.ErrUnreachable):
		return engine.Silent("the client takes %v; set ims.transport to auto or udp if it has no TCP", err)
	}
	return err
}

// sender sends a request of the SS.
type sender func(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error)

// transact sends a request and judges its response. giveUp, unless nil, is tested at each change and ends the wait early.
func (s *session) transact(ctx context.Context, timing string, send sender, giveUp func() bool) error {
	var response atomic.Pointer[sipstack.Response]
	out, err := send(func(r sipstack.Response) {
		if r.Message == nil || r.Message.Status >= 200 {
			response.Store(&r)
			s.Inbox.Changed.Raise()
		}
	})
	if err != nil {
		return unsent(err)
	}
	defer out.Abandon()
	limit, method := s.Settings.Timeouts.Response, out.Request.Method
	if _, err := s.Await(ctx, "the 200 to the "+method, out.SentAt.Add(limit), func() bool { return response.Load() != nil || giveUp != nil && giveUp() }); err != nil {
		return err
	}
	r := response.Load()
	if r == nil || r.Message == nil {
		if a, unreadable := s.Inbox.Take(func(a ss.Arrival) bool { return a.Request == nil && !a.OnControl }); unreadable {
			return engine.Unexpected("%s, want the 200 to the %s", a, method)
		}
		return engine.Silent("no response to the %s came within %v (timeouts.response)", method, min(limit, sipstack.Lifetime))
	}
	s.nextMark = r.At
	s.Record.Measure(timing, r.At.Sub(out.SentAt))
	return checkOK(out.Request, r.Message).Err()
}
