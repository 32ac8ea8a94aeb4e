package calls

import (
	"context"
	"errors"

	"mcxbench/internal/defaults"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
)

// Habits are the actions of this package that a client may do by itself.
var Habits = map[mmi.Name]procedure.Habit{
	mmi.PreEstablish: {
		Topic: ss.PreEstablished, MayLackMMI: true,
		Done: func(s *procedure.Session) bool { return preEstablishedSession(s) != nil },
	},
}

func preEstablishedSession(s *procedure.Session) *ss.Call {
	b, _ := s.SS.Binding(s.IMPU())
	return s.SS.PreEstablishedSession(b, s.Service)
}

// PreEstablish is procedure 5.3.3 of TS 36.579-1, as part of a preamble.
func PreEstablish(ctx context.Context, s *procedure.Session) error {
	if !s.Settings.PICS.PreEstablishedSession {
		s.Deviate("pics.pre_established_session=false: the preamble sets up no pre-established session")
		return nil
	}
	if _, err := s.AskUnlessDone(ctx, mmi.Action(mmi.PreEstablish), Habits[mmi.PreEstablish]); err != nil {
		return err
	}
	var c *ss.Call
	err := s.AwaitServed(ctx, "INVITE for a pre-established session", func() bool {
		c = preEstablishedSession(s)
		return c != nil
	})
	if err != nil {
		return err
	}
	if err := s.AwaitServed(ctx, "ACK of the pre-established session", func() bool { return c.Ack() != nil }); err != nil {
		return err
	}
	s.Inbox.Claim(c.Opening)
	invite := inviteMessage(s, c.Opening.Arrival, ss.Kind{PreEstablished: true})
	invite.Name, invite.Facts = "the INVITE of the pre-established session", invite.Facts.With(defaults.InitialSDPOffer)
	ack := ackMessage(s, *c.Ack(), c.Opening.Arrival)
	ack.Name = "the ACK of the pre-established session"
	if err := errors.Join(s.Judge(invite), s.Judge(ack)); err != nil {
		return err
	}
	if err := activateBearer(ctx, s, c); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
