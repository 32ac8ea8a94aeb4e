package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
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
		return a, s.nothingCame(what, limit)
	}
	if a.Problem != nil || !fits(a) {
		return a, engine.Unexpected(a, ", want %s", what)
	}
	s.nextMark = a.At
	return a, nil
}

// nothingCame ends a wait in vain. Whatever else is waiting has come in its place.
func (s *session) nothingCame(what string, limit time.Duration) error {
	if a, came := s.Inbox.Take(engine.Any); came {
		return engine.Unexpected(a, ", want %s", what)
	}
	return engine.Silent("no %s came within %v (timeouts.response)", what, limit)
}

// awaitOrSilent waits for something that the SS serves by itself.
func (s *session) awaitOrSilent(ctx context.Context, what string, came func() bool) error {
	limit := s.Settings.Timeouts.Response
	if done, err := s.Await(ctx, what, s.Clock.Now().Add(limit), came); done || err != nil {
		return err
	}
	return s.nothingCame(what, limit)
}

// expectRequest takes a request outside any dialog.
func (s *session) expectRequest(ctx context.Context, method string) (ss.Arrival, error) {
	return s.expect(ctx, method, sipLane, func(a ss.Arrival) bool {
		return a.Method() == method && a.Call == nil && a.Report == nil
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
	case errors.Is(err, ss.ErrUnregistered) || errors.Is(err, ss.ErrUnsubscribed):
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
			s.Inbox.Changes.Raise()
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
	return s.judgeResponse(method, timing, *cmp.Or(response.Load(), &sipstack.Response{}))
}

// judgeResponse judges the response to a request of the SS. Its Message is nil if none came.
func (s *session) judgeResponse(method, timing string, r sipstack.Response) error {
	if r.Message == nil {
		if a, unreadable := s.Inbox.Take(func(a ss.Arrival) bool { return a.Request == nil && !a.OnControl }); unreadable {
			return engine.Unexpected(a, ", want the 200 to the %s", method)
		}
		limit := min(s.Settings.Timeouts.Response, sipstack.Lifetime)
		return engine.Silent("no response to the %s came within %v (timeouts.response)", method, limit)
	}
	if !r.At.Before(s.Stimulus()) {
		s.nextMark = r.At
	}
	s.Record.Measure(timing, r.At.Sub(r.To.SentAt))
	request, step := r.To.Request, s.Current()
	err := checkOK(request, r.Message).Err()
	switch {
	case err == nil:
	case step.Label == engine.Preamble && r.Message.Status >= 300:
		return engine.Broken("the response to the MESSAGE with the location configuration: %v", err)
	case step.Label == engine.Preamble:
		s.remarkOn("the response to the MESSAGE with the location configuration", err)
	case len(step.Purposes) == 0 && lacksOnlyToTag(request, r.Message):
		s.remarkOn("the response to the "+method, err)
	default:
		return fmt.Errorf("%w, in the response to the %s", err, method)
	}
	return nil
}

// lacksOnlyToTag finds a slip that can do no harm, since such a request makes no dialog.
func lacksOnlyToTag(request, response *sipmsg.Message) bool {
	if request.Value("To").Has("tag") {
		return false
	}
	mended := *response
	mended.Headers = slices.Clone(response.Headers)
	mended.Set("To", response.Value("To").With("tag", "1").String())
	return len(checkOK(request, &mended)) == 0
}
