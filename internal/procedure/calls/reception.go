package calls

import (
	"context"
	"errors"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/wire/tc"
)

// mediaNotification is procedure 5.3B.3 of TS 36.579-1.
type mediaNotification struct {
	exchange
	Automatic bool `key:"automatic"`
	Ack       bool `key:"ack"`
}

func (p *mediaNotification) Validate() error {
	if p.Automatic && p.Ack {
		return errors.New("automatic reception has no response to acknowledge")
	}
	if p.Automatic && p.Window != (procedure.Window{}) {
		return errors.New("automatic reception has no message for a time window")
	}
	return nil
}

func (p *mediaNotification) Describe() string {
	if p.Automatic {
		return "The SS announces a transmission, and sends it (5.3B.3)"
	}
	return "The SS announces a transmission; the client asks to receive it" + andAcknowledges(p.Ack) + " (5.3B.3)"
}

func (p *mediaNotification) Needs() []engine.Need {
	if p.Automatic {
		return nil
	}
	return []engine.Need{procedure.NeedUser(mmi.Action(mmi.RequestReception))}
}

func (p *mediaNotification) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	m := current(s).Default(tc.MediaTransmissionNotification)
	if p.Automatic {
		*m.ReceptionMode = tc.AutomaticReception
	}
	if err := current(s).Send(m, nil); err != nil {
		return err
	}
	if err := s.AskCheck(ctx, mmi.Check(mmi.ShowsAnnounced)); err != nil {
		return err
	}
	if !p.Automatic {
		if err := s.Perform(ctx, mmi.Action(mmi.RequestReception)); err != nil {
			return err
		}
		if err := answerControl(ctx, s, tc.ReceiveMediaRequest, tc.ReceiveMediaResponse, p.Ack); err != nil {
			return err
		}
	}
	current(s).receiving = true
	return hold(ctx, s)
}

// coReceptionEnd is procedure 5.3B.8.
type coReceptionEnd struct {
	exchange
	WithoutIdle bool `key:"without_idle"`
}

func (p *coReceptionEnd) Describe() string {
	if p.WithoutIdle {
		return "The client ends its reception (5.3B.8, steps 1 and 2)"
	}
	return "The client ends its reception (5.3B.8)"
}

func (p *coReceptionEnd) Run(ctx context.Context, s *procedure.Session) error {
	current(s).receiving = false
	if err := answerControl(ctx, s, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse, false); err != nil || p.WithoutIdle {
		return err
	}
	return sendControl(ctx, s, tc.TransmissionIdle, nil, false)
}

// ctReceptionEnd is procedure 5.3B.10.
type ctReceptionEnd struct{ exchange }

func (p *ctReceptionEnd) Describe() string { return "The SS ends the client's reception (5.3B.10)" }

func (p *ctReceptionEnd) Run(ctx context.Context, s *procedure.Session) error {
	current(s).receiving = false
	return endBySS(ctx, s, tc.MediaReceptionEndRequest, tc.MediaReceptionEndResponse, mmi.ShowsReceptionEnded)
}
