package scenarios

import (
	"context"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/tc"
)

// grant sends Transmission Granted for a request, which is nil if it was implicit.
func (s *session) grant(ctx context.Context, request *tc.Message, requested time.Time) error {
	if err := s.sendControl(ctx, tc.TransmissionGranted, request, true); err != nil {
		return err
	}
	s.Record.Measure("request_to_grant", s.nextMark.Sub(requested))
	s.call.transmitting = true
	return s.hold(ctx)
}

// transmissionGranted is procedure 5.3B.2 of TS 36.579-1.
type transmissionGranted struct{ checkedInCall }

func (p *transmissionGranted) describe() string {
	return "The client asks to transmit, and may (5.3B.2)"
}

func (p *transmissionGranted) run(ctx context.Context, s *session) error {
	a, err := s.expectControl(ctx, tc.TransmissionRequest)
	if err != nil {
		return err
	}
	if err := s.grant(ctx, a.Control, a.At); err != nil {
		return err
	}
	return s.check(ctx, mmi.Check(mmi.ShowsGranted))
}

// transmissionQueued is procedure 5.3B.4.
type transmissionQueued struct{ checkedInCall }

func (p *transmissionQueued) describe() string {
	return "The client asks to transmit, and is queued (5.3B.4)"
}

func (p *transmissionQueued) run(ctx context.Context, s *session) error {
	return s.answerControl(ctx, tc.TransmissionRequest, tc.QueuePositionInfo, false)
}

// queuePosition is procedure 5.3B.5.
type queuePosition struct {
	checkedInCall
	Ack bool `key:"ack"`
}

func (p *queuePosition) describe() string {
	return "The client asks for its place in the queue" + andAcknowledges(p.Ack) + " (5.3B.5)"
}

func andAcknowledges(ack bool) string {
	return map[bool]string{true: ", and acknowledges the answer"}[ack]
}

func (p *queuePosition) run(ctx context.Context, s *session) error {
	return s.answerControl(ctx, tc.QueuePositionRequest, tc.QueuePositionInfo, p.Ack)
}

// transmissionRejected is procedure 5.3B.6.
type transmissionRejected struct{ checkedInCall }

func (p *transmissionRejected) describe() string {
	return "The client asks to transmit, and is rejected (5.3B.6)"
}

func (p *transmissionRejected) run(ctx context.Context, s *session) error {
	if err := s.answerControl(ctx, tc.TransmissionRequest, tc.TransmissionRejected, false); err != nil {
		return err
	}
	return s.check(ctx, mmi.Check(mmi.ShowsRejected))
}

// coTransmissionEnd is procedure 5.3B.7.
type coTransmissionEnd struct{ checkedInCall }

func (p *coTransmissionEnd) describe() string { return "The client ends its transmission (5.3B.7)" }

func (p *coTransmissionEnd) run(ctx context.Context, s *session) error {
	if err := s.answerControl(ctx, tc.TransmissionEndRequest, tc.TransmissionEndResponse, true); err != nil {
		return err
	}
	s.call.transmitting = false
	return s.sendControl(ctx, tc.TransmissionIdle, nil, false)
}

// ctTransmissionEnd is procedure 5.3B.9.
type ctTransmissionEnd struct{ checkedInCall }

func (p *ctTransmissionEnd) describe() string {
	return "The SS ends the client's transmission (5.3B.9)"
}

func (p *ctTransmissionEnd) run(ctx context.Context, s *session) error {
	s.call.transmitting = false
	return s.endBySS(ctx, tc.TransmissionEndRequest, tc.TransmissionEndResponse, mmi.ShowsRevoked)
}

func (s *session) endBySS(ctx context.Context, request, response tc.Type, shown mmi.Name) error {
	if err := s.announce(ctx, request); err != nil {
		return err
	}
	if _, err := s.expectControl(ctx, response); err != nil {
		return err
	}
	if err := s.check(ctx, mmi.Check(shown)); err != nil {
		return err
	}
	return s.sendControl(ctx, tc.TransmissionIdle, nil, false)
}
