package calls

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// This file has the steps that set up, modify and release a pre-established session.

// heldSession is the pre-established session that the case has set up.
type heldSession struct {
	*ss.Call
	// judgedChange is the modification that a step has had last.
	judgedChange *ss.Served
}

func held(s *procedure.Session) *heldSession { return procedure.State[heldSession](s) }

// sessionStep marks a procedure of a pre-established session.
type sessionStep struct{ procedure.Expects }

func (*sessionStep) Needs() []engine.Need {
	can := func(s *settings.Settings) bool { return s.PICS.PreEstablishedSession }
	return []engine.Need{procedure.Need("a client with pre-established sessions (pics.pre_established_session)", can)}
}

func (*sessionStep) Leaves(c *procedure.Postconditions) { c.Lasting = "a pre-established session" }

var errOnlyMCPTT = errors.New("this procedure is for service mcptt")

// Follow wants a session that has no call.
func (*sessionStep) Follow(o *procedure.Outline) error {
	switch {
	case o.Service != mc.MCPTT:
		return errOnlyMCPTT
	case !o.HoldsSession:
		return errors.New("there is no pre-established session; co_session or the preamble must set one up")
	case o.InCall:
		return errors.New("the last call has not ended")
	}
	return nil
}

// expectOfSession returns a request that the SS serves by itself. One that is too wrong for that waits in the inbox.
func expectOfSession(
	ctx context.Context, s *procedure.Session, what string, served func() *ss.Served, methods ...string,
) (*ss.Served, error) {
	var wrong *ss.Served
	right := func() *ss.Served {
		if wrong != nil {
			return wrong
		}
		if a, came := s.Inbox.Take(func(a ss.Arrival) bool { return slices.Contains(methods, a.Method()) }); came {
			wrong = &ss.Served{Arrival: a}
			return wrong
		}
		return served()
	}
	return s.ExpectServed(ctx, procedure.ServedRequest{Method: what, Topic: ss.PreEstablished, Right: right})
}

// expectSessionAck judges the ACK of an INVITE that the SS has served by itself.
func expectSessionAck(ctx context.Context, s *procedure.Session, invite ss.Arrival, served func() *ss.Arrival) error {
	came := func() bool { return served() != nil || s.Inbox.Has(procedure.AckLane) }
	if err := s.AwaitServed(ctx, "ACK of the pre-established session", came); err != nil {
		return err
	}
	ack, wrong := s.Inbox.Take(procedure.AckLane)
	if !wrong {
		ack = *served()
	}
	return s.Judge(ackMessage(s, ack, invite))
}

// coSession is procedure 5.3.3 of TS 36.579-1.
type coSession struct{ sessionStep }

func (p *coSession) Describe() string { return "The client sets up a pre-established session (5.3.3)" }

func (p *coSession) Follow(o *procedure.Outline) error {
	if o.HoldsSession {
		return errors.New("the last pre-established session has not been released")
	}
	o.HoldsSession = true
	return p.sessionStep.Follow(o)
}

func (p *coSession) Run(ctx context.Context, s *procedure.Session) error {
	var c *ss.Call
	opening := func() *ss.Served {
		if c = preEstablishedSession(s); c == nil {
			return nil
		}
		return c.Opening
	}
	v, err := expectOfSession(ctx, s, "INVITE", opening, "INVITE")
	if err != nil {
		return err
	}
	if err := s.Judge(sessionInvite(s, v.Arrival)); err != nil {
		return err
	}
	if c == nil {
		return engine.Inconclusive("there is no pre-established session to go on with")
	}
	if err := expectSessionAck(ctx, s, v.Arrival, c.Ack); err != nil {
		return err
	}
	return holdSession(ctx, s, c)
}

// coSessionModify is TS 24.379 8.3.1.1.
type coSessionModify struct{ sessionStep }

func (p *coSessionModify) Describe() string {
	return "The client modifies the pre-established session, with a re-INVITE or an UPDATE"
}

// newChange is a modification of the session that no step has judged, or nil.
func newChange(s *procedure.Session) *ss.Served {
	session := held(s)
	if session.Call == nil {
		return nil
	}
	if change, _ := session.Change(); change != session.judgedChange {
		return change
	}
	return nil
}

func (p *coSessionModify) Run(ctx context.Context, s *procedure.Session) error {
	v, err := expectOfSession(ctx, s, "re-INVITE or UPDATE", func() *ss.Served { return newChange(s) }, "INVITE", "UPDATE")
	if err != nil {
		return err
	}
	held(s).judgedChange = v
	m := s.SIPMessage(v.Arrival, defaults.SessionModification, defaults.PreEstablishedSession, defaults.SDPOffer)
	m.Facts = withSDP(m.Facts, v.Arrival)
	if err := s.Judge(m); err != nil || v.Method() == "UPDATE" {
		return err
	}
	return expectSessionAck(ctx, s, v.Arrival, func() *ss.Arrival {
		_, ack := held(s).Change()
		return ack
	})
}

// ctSessionModify is TS 24.379 8.3.1.2.
type ctSessionModify struct{ sessionStep }

func (p *ctSessionModify) Describe() string {
	return "The SS modifies the pre-established session with a re-INVITE, and the client answers"
}

func (p *ctSessionModify) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	if _, err := held(s).Modify(); err != nil {
		return procedure.Unsent(err)
	}
	a, err := s.Expect(ctx, procedure.Expected{
		What: "200 to the re-INVITE", Lane: procedure.SIPLane, Fits: func(a ss.Arrival) bool { return a.Response != nil },
		// The re-INVITE does not offer 100rel, so a provisional response needs nothing.
		Meanwhile: func(_ context.Context, a ss.Arrival) (bool, error) { return isProvisional(a), nil },
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(a, defaults.SessionModified, defaults.PreEstablishedSession, defaults.SDPAnswer)
	m.Facts = withSDP(m.Facts, a)
	return s.Judge(m)
}

// sessionRelease marks the procedures that end the session, and the call in it if there is one.
type sessionRelease struct{ sessionStep }

func (p *sessionRelease) Follow(o *procedure.Outline) error {
	o.InCall = o.InCall && !o.CallInSession
	err := p.sessionStep.Follow(o)
	o.HoldsSession, o.CallInSession = false, false
	return err
}

// coSessionRelease is TS 24.379 8.4.1.1, with the BYE of procedure 5.3.10.
type coSessionRelease struct{ sessionRelease }

func (p *coSessionRelease) Describe() string {
	return "The client releases the pre-established session, and any call in it (5.3.10)"
}

func (p *coSessionRelease) Run(ctx context.Context, s *procedure.Session) error {
	if current(s).Call != nil {
		if err := leaveFirst(ctx, s); err != nil {
			return err
		}
	}
	if current(s).Call != nil {
		return (&coRelease{}).Run(ctx, s)
	}
	v, err := expectOfSession(ctx, s, "BYE", held(s).Release, "BYE")
	if err != nil {
		return err
	}
	if err := s.Judge(s.SIPMessage(v.Arrival, defaults.Bye(s.Service))); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, true)
}

// leaveFirst lets a client leave its call before it releases the session, which TS 24.379 8.4.1.1 does not forbid.
func leaveFirst(ctx context.Context, s *procedure.Session) error {
	if err := endMediaFirst(ctx, s); err != nil {
		return err
	}
	if err := s.AwaitAny(ctx, "BYE"); err != nil {
		return err
	}
	if !s.Inbox.Has(isRefer) {
		return nil
	}
	s.Annotate("the client left the call before it released the session")
	return takeLeave(ctx, s)
}

// ctSessionRelease is TS 24.379 8.4.1.2, with the BYE of procedure 5.3.12.
type ctSessionRelease struct{ sessionRelease }

func (p *ctSessionRelease) Describe() string {
	return "The SS releases the pre-established session, and any call in it (5.3.12)"
}

func (p *ctSessionRelease) Run(ctx context.Context, s *procedure.Session) error {
	if current(s).Call != nil {
		return (&ctRelease{}).Run(ctx, s)
	}
	if err := s.Quiet(); err != nil {
		return err
	}
	if held(s).Release() != nil {
		return procedure.Unsent(ss.ErrSessionEnded)
	}
	if err := s.Transact(ctx, procedure.Request{Send: held(s).Bye, Timing: "release"}); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, true)
}
