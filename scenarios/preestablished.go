package scenarios

import (
	"context"

	"mcxbench/internal/mmi"
	"mcxbench/internal/ss"
)

func (s *session) preEstablishedSession() *ss.Call {
	b, _ := s.SS.Binding(s.impu())
	return s.SS.PreEstablishedSession(b, s.service)
}

// preEstablish is procedure 5.3.3 of TS 36.579-1, as part of a preamble.
func (s *session) preEstablish(ctx context.Context) error {
	if !s.Settings.PICS.PreEstablishedSession {
		s.Deviate("pics.pre_established_session=false: the preamble sets up no pre-established session")
		return nil
	}
	if _, err := s.askUnlessDone(ctx, mmi.Action(mmi.PreEstablish)); err != nil {
		return err
	}
	var c *ss.Call
	err := s.awaitOrSilent(ctx, "INVITE for a pre-established session", func() bool {
		c = s.preEstablishedSession()
		return c != nil
	})
	if err != nil {
		return err
	}
	if err := s.awaitOrSilent(ctx, "ACK of the pre-established session", func() bool { return c.Ack() != nil }); err != nil {
		return err
	}
	s.Inbox.Claim(c.Opening)
	invite := c.Opening.Arrival
	_, err = s.checkInvite(invite, invitation{Kind: ss.Kind{PreEstablished: true}, sdp: sdpConditions{preEstablished: true}})
	s.remarkOn("the INVITE of the pre-established session", err)
	s.remarkOn("the ACK of the pre-established session", s.checkAck(*c.Ack(), invite.Request))
	if err := s.activateBearer(ctx, c); err != nil {
		return err
	}
	return s.releaseRadio(ctx, releaseWait, false)
}
