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
	mmi.ModifySession: {Topic: ss.PreEstablished, Done: func(s *procedure.Session) bool { return newChange(s) != nil }},
	mmi.ReleaseSession: {
		Topic: ss.PreEstablished,
		Done:  func(s *procedure.Session) bool { return held(s).Call != nil && held(s).Release() != nil },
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
	invite := sessionInvite(s, c.Opening.Arrival)
	ack := ackMessage(s, *c.Ack(), c.Opening.Arrival)
	ack.Name = "the ACK of the pre-established session"
	if err := errors.Join(s.Judge(invite), s.Judge(ack)); err != nil {
		return err
	}
	return holdSession(ctx, s, c)
}

func sessionInvite(s *procedure.Session, a ss.Arrival) procedure.Message {
	m := inviteMessage(s, a, ss.Kind{PreEstablished: true})
	m.Name, m.Facts = "the INVITE of the pre-established session", m.Facts.With(defaults.InitialSDPOffer)
	return m
}

// holdSession is the end of procedure 5.3.3. The bearer stays for the calls in the session.
func holdSession(ctx context.Context, s *procedure.Session, c *ss.Call) error {
	*held(s) = heldSession{Call: c}
	if err := activateBearer(ctx, s, c); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
