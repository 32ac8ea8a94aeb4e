package calls

import (
	"context"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/wire/tc"
)

// grant sends Transmission Granted or Floor Granted for a request, which is nil if it was implicit.
func grant(ctx context.Context, s *procedure.Session, request *tc.Message, requested time.Time) error {
	kind := tc.TransmissionGranted
	if hasFloorControl(s) {
		kind = tc.FloorGranted
	}
	if err := sendControl(ctx, s, kind, request, true); err != nil {
		return err
	}
	s.Record.Measure("request_to_grant", s.NextMark.Sub(requested))
	current(s).transmitting = true
	return hold(ctx, s)
}

// grantAndShow takes a request, grants it, and checks that the user is told.
func grantAndShow(ctx context.Context, s *procedure.Session, request tc.Type) error {
	a, err := expectControl(ctx, s, request)
	if err != nil {
		return err
	}
	if err := grant(ctx, s, a.Control, a.At); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsGranted))
}

// transmissionGranted is procedure 5.3B.2 of TS 36.579-1.
type transmissionGranted struct{ exchange }

func (p *transmissionGranted) Describe() string {
	return "The client asks to transmit, and may (5.3B.2)"
}

func (p *transmissionGranted) Run(ctx context.Context, s *procedure.Session) error {
	return grantAndShow(ctx, s, tc.TransmissionRequest)
}

// transmissionQueued is procedure 5.3B.4.
type transmissionQueued struct{ exchange }

func (p *transmissionQueued) Describe() string {
	return "The client asks to transmit, and is queued (5.3B.4)"
}

func (p *transmissionQueued) Run(ctx context.Context, s *procedure.Session) error {
	return answerControl(ctx, s, tc.TransmissionRequest, tc.QueuePositionInfo, false)
}

// queuePosition is procedure 5.3B.5.
type queuePosition struct {
	exchange
	Ack bool `key:"ack"`
}

func (p *queuePosition) Describe() string {
	return "The client asks for its place in the queue" + andAcknowledges(p.Ack) + " (5.3B.5)"
}

func andAcknowledges(ack bool) string {
	if ack {
		return ", and acknowledges the answer"
	}
	return ""
}

func (p *queuePosition) Run(ctx context.Context, s *procedure.Session) error {
	return answerControl(ctx, s, tc.QueuePositionRequest, tc.QueuePositionInfo, p.Ack)
}

// transmissionRejected is procedure 5.3B.6.
type transmissionRejected struct{ exchange }

func (p *transmissionRejected) Describe() string {
	return "The client asks to transmit, and is rejected (5.3B.6)"
}

func (p *transmissionRejected) Run(ctx context.Context, s *procedure.Session) error {
	if err := answerControl(ctx, s, tc.TransmissionRequest, tc.TransmissionRejected, false); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsRejected))
}

// coTransmissionEnd is procedure 5.3B.7.
type coTransmissionEnd struct{ exchange }

func (p *coTransmissionEnd) Describe() string { return "The client ends its transmission (5.3B.7)" }

func (p *coTransmissionEnd) Run(ctx context.Context, s *procedure.Session) error {
	if err := answerControl(ctx, s, tc.TransmissionEndRequest, tc.TransmissionEndResponse, true); err != nil {
		return err
	}
	current(s).transmitting = false
	return sendControl(ctx, s, tc.TransmissionIdle, nil, false)
}

// ctTransmissionEnd is procedure 5.3B.9.
type ctTransmissionEnd struct{ exchange }

func (p *ctTransmissionEnd) Describe() string {
	return "The SS ends the client's transmission (5.3B.9)"
}

func (p *ctTransmissionEnd) Run(ctx context.Context, s *procedure.Session) error {
	err := endBySS(ctx, s, tc.TransmissionEndRequest, tc.TransmissionEndResponse, mmi.ShowsRevoked)
	current(s).transmitting = false
	return err
}

func endBySS(ctx context.Context, s *procedure.Session, request, response tc.Type, shown mmi.Name) error {
	if err := announce(ctx, s, request); err != nil {
		return err
	}
	if _, err := expectControl(ctx, s, response); err != nil {
		return err
	}
	if !current(s).isUnseen() {
		if err := s.AskCheck(ctx, mmi.Check(shown)); err != nil {
			return err
		}
	}
	return sendControl(ctx, s, tc.TransmissionIdle, nil, false)
}
