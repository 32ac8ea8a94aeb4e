package scenarios

import (
	"context"
	"errors"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/tc"
)

// mediaNotification is procedure 5.3B.3 of TS 36.579-1.
type mediaNotification struct {
	checkedInCall
	Automatic bool `key:"automatic"`
	Ack       bool `key:"ack"`
}

func (p *mediaNotification) Validate() error {
	if p.Automatic && p.Ack {
		return errors.New("automatic reception has no response to acknowledge")
	}
	return nil
}

func (p *mediaNotification) describe() string {
	if p.Automatic {
		return "The SS announces a transmission, and sends it (5.3B.3)"
	}
	return "The SS announces a transmission; the client asks to receive it" + andAcknowledges(p.Ack) + " (5.3B.3)"
}

func (p *mediaNotification) needs() []engine.Need {
	if p.Automatic {
		return nil
	}
	return []engine.Need{needUser(mmi.Action(mmi.RequestReception))}
}

func (p *mediaNotification) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	m := s.call.Default(tc.MediaTransmissionNotification)
	if p.Automatic {
		*m.ReceptionMode = tc.AutomaticReception
	}
	if err := s.call.Send(m, nil); err != nil {
		return err
	}
	if err := s.check(ctx, mmi.Check(mmi.ShowsAnnounced)); err != nil {
		return err
	}
	if !p.Automatic {
		if err := s.perform(ctx, mmi.Action(mmi.RequestReception)); err != nil {
			return err
		}
		if err := s.answerControl(ctx, tc.ReceiveMediaRequest, tc.ReceiveMediaResponse, p.Ack); err != nil {
			return err
		}
	}
	s.call.receiving = true
	return s.hold(ctx)
}

// coReceptionEnd is procedure 5.3B.8.
type coReceptionEnd struct {
	checkedInCall
	WithoutIdle bool `key:"without_idle"`
}

func (p *coReceptionEnd) describe() string {
	return "The client ends its reception (5.3B.8" + map[bool]string{true: ", steps 1 and 2"}[p.WithoutIdle] + ")"
}

func (p *coReceptionEnd) run(ctx context.Context, s *session) error {
	s.call.receiving = false
	if err := s.answerControl(ctx, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse, false); err != nil || p.WithoutIdle {
		return err
	}
	return s.sendControl(ctx, tc.TransmissionIdle, nil, false)
}

// ctReceptionEnd is procedure 5.3B.10.
type ctReceptionEnd struct{ checkedInCall }

func (p *ctReceptionEnd) describe() string { return "The SS ends the client's reception (5.3B.10)" }

func (p *ctReceptionEnd) run(ctx context.Context, s *session) error {
	s.call.receiving = false
	return s.endBySS(ctx, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse, mmi.ShowsReceptionEnded)
}
