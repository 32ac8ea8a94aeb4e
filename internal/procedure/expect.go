package procedure

import (
	"context"

	"mcxbench/internal/engine"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/tc"
)

// Lane is a stream of messages whose order the handset decides. Between lanes the network decides
// it: a control packet may overtake a SIP request, and a lost acknowledgement comes again late.
type Lane func(ss.Arrival) bool

// SIPLane is all of SIP but ACK.
func SIPLane(a ss.Arrival) bool { return !a.OnControl && !AckLane(a) }

// AckLane is the ACKs of SIP.
func AckLane(a ss.Arrival) bool { return a.Method() == "ACK" }

// ControlLane is all control messages but their acknowledgements.
func ControlLane(a ss.Arrival) bool { return a.OnControl && !ControlAckLane(a) }

// ControlAckLane is the acknowledgements of control messages.
func ControlAckLane(a ss.Arrival) bool {
	return a.Control != nil && (a.Control.Type.Twin() == tc.Ack || a.Control.Type == tc.Acknowledge)
}

// IsRequest fits a SIP request by its method alone, so that its table can say what else is wrong with it.
func IsRequest(method string) func(ss.Arrival) bool {
	return func(a ss.Arrival) bool { return a.Method() == method }
}

// Expected is a message that a step waits for.
type Expected struct {
	// What names it, without an article.
	What string
	// The next message of the Lane must be one that Fits.
	Lane Lane
	Fits func(ss.Arrival) bool
	// Clause, which may be empty, is the requirement behind its window.
	Clause string
	// Meanwhile, which may be nil, deals with a message that may come before it. It reports whether it has.
	Meanwhile func(context.Context, ss.Arrival) (bool, error)
}

// Expect takes a message within its window. The step must go on to Judge it, even if the SS has refused it.
func (s *Session) Expect(ctx context.Context, e Expected) (ss.Arrival, error) {
	due := s.Due()
	due.Clause = e.Clause
	for {
		if _, err := due.Await(ctx, e.What, func() bool { return s.Inbox.Has(e.Lane) }); err != nil {
			return ss.Arrival{}, err
		}
		a, came := s.Inbox.Take(e.Lane)
		if !came {
			return a, due.Missed(e.What)
		}
		if e.Meanwhile != nil {
			dealtWith, err := e.Meanwhile(ctx, a)
			if err != nil {
				return a, err
			}
			if dealtWith {
				continue
			}
		}
		if !e.Fits(a) {
			return a, engine.Unexpected(a, e.What)
		}
		due.Came(a.At)
		s.NextMark, s.step.unjudged = a.At, e.What
		return a, nil
	}
}

// AnyWaiting reports whether a message waits for a step.
func (s *Session) AnyWaiting() bool { return s.Inbox.Has(engine.Any) }

// AwaitAny waits for the step's next message, whatever it is, and leaves it for Expect.
func (s *Session) AwaitAny(ctx context.Context, what string) error {
	_, err := s.peekDue().Await(ctx, what, s.AnyWaiting)
	return err
}

// AwaitServed waits for something that the SS serves by itself.
func (s *Session) AwaitServed(ctx context.Context, what string, came func() bool) error {
	due := s.usualDue()
	if done, err := due.Await(ctx, what, came); done || err != nil {
		return err
	}
	return due.Missed(what)
}

// Quiet is for a step that starts something. What is waiting then, the client has sent unasked.
func (s *Session) Quiet() error { return s.quiet("") }

func (s *Session) quiet(when string) error {
	s.prompted = s.Clock.Now()
	for _, a := range s.Inbox.Drain() {
		if err := s.GoOn(engine.Unasked(a, when)); err != nil {
			return err
		}
		a.Decline()
	}
	return nil
}
