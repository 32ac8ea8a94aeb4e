package calls

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/tc"
)

// This file has the calls in a pre-established session.

var isRefer = procedure.IsRequest("REFER")

// expectCall takes the request that makes a call, which is an INVITE or a REFER. TS 24.379 8.1 leaves that choice to
// the client. A case tests only one of them, so the other says nothing for or against the client.
func expectCall(ctx context.Context, s *procedure.Session, method string) (ss.Arrival, error) {
	b, _ := s.SS.Binding(s.IMPU())
	otherWay := func(_ context.Context, a ss.Arrival) (bool, error) {
		const reason = "the client makes the call %s, which TS 24.379 8.1 leaves to it, but this case tests a call %s. " +
			"Set the client to call that way"
		const onDemand, inSession = "on demand", "in a pre-established session"
		switch {
		case a.Method() == method:
		case isRefer(a) && !a.Leaves() && (a.Call != nil || s.SS.PreEstablishedSession(b, s.Service) != nil):
			return true, engine.Inconclusive(reason, inSession, onDemand)
		case a.Method() == "INVITE" && a.Call == nil:
			return true, engine.Inconclusive(reason, onDemand, inSession)
		}
		return false, nil
	}
	return s.Expect(ctx, procedure.Expected{
		What: method, Lane: procedure.SIPLane, Fits: procedure.IsRequest(method), Meanwhile: otherWay,
	})
}

// sessionCall is the arguments of a call in the session.
type sessionCall struct {
	sessionStep
	Broadcast bool `key:"broadcast"`
}

func (p *sessionCall) Follow(o *procedure.Outline) error {
	err := p.sessionStep.Follow(o)
	o.InCall, o.CallInSession = true, true
	return err
}

func (p *sessionCall) words() string {
	return (&callKind{Broadcast: p.Broadcast}).words() + " in the pre-established session"
}

// connect sends Connect and takes the Acknowledge. The session may have carried other calls, which no longer count.
func connect(ctx context.Context, s *procedure.Session, c call, began time.Time) error {
	*current(s) = c
	*procedure.State[judgedMedia](s) = judgedMedia{}
	*procedure.State[lastSender](s) = lastSender{}
	*procedure.State[implicitRequest](s) = implicitRequest{}
	if err := sendControl(ctx, s, tc.Connect, nil, true); err != nil {
		return err
	}
	s.Record.Measure("call_setup", s.NextMark.Sub(began))
	return nil
}

func referMessage(s *procedure.Session, a ss.Arrival, session *ss.Call, conditions ...template.Name) procedure.Message {
	invite := session.Opening.Request
	m := s.SIPMessage(a, defaults.Refer, conditions...)
	m.Facts = m.Facts.
		Set(defaults.PreEstablishedURI, session.SessionURI()).
		Set(defaults.PreEstablishedCallID, invite.Get("Call-ID")).
		Set(defaults.ToURIOfInvite, invite.Value("To").URI()).
		Set(defaults.ReferredURL, a.Request.Value("Refer-To").URI())
	return m
}

// coSessionCall is procedure 5.3A.3 of TS 36.579-1. The user has asked to talk, so the client then gets the floor.
type coSessionCall struct{ sessionCall }

func (p *coSessionCall) Describe() string {
	return "The client sets up " + p.words() + " (5.3A.3), and gets the floor"
}

func (p *coSessionCall) Run(ctx context.Context, s *procedure.Session) error {
	a, err := expectCall(ctx, s, "REFER")
	if err != nil {
		return err
	}
	if a.Call != nil && a.Call.Service() == s.Service { // a client may hold several
		held(s).Call = a.Call
	}
	session, kind := held(s).Call, ss.Kind{Broadcast: p.Broadcast}
	m := referMessage(s, a, session, defaults.PreEstablish, defaults.InviteRefer)
	m.Facts = withKind(m.Facts, kind).WithIf(s.SS.HasAlias(a.Binding, s.Service), defaults.FunctionalAlias)
	if err := s.Judge(m); err != nil {
		return err
	}
	sincePress(s, a) // the press has caused the REFER, so it times no later Floor Request
	implicit, err := session.AcceptRefer(a, kind)
	if err != nil {
		return procedure.Unsent(err)
	}
	if err := connect(ctx, s, call{Call: session}, a.At); err != nil {
		return err
	}
	if implicit {
		return grantAtSetUp(ctx, s)
	}
	return grantOnRequest(ctx, s, "REFER")
}

// ctSessionCall is procedure 5.3A.8.
type ctSessionCall struct{ sessionCall }

func (p *ctSessionCall) Describe() string { return "The SS sets up " + p.words() + " (5.3A.8)" }

func (p *ctSessionCall) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	session := held(s).Call
	if err := session.Carry(ss.Kind{Broadcast: p.Broadcast}); err != nil {
		return procedure.Unsent(err)
	}
	return connect(ctx, s, call{Call: session, terminating: true}, s.Clock.Now())
}

// sessionLeave marks the procedures that end the call, and keep the session.
type sessionLeave struct{ sessionStep }

func (p *sessionLeave) Follow(o *procedure.Outline) error {
	if !o.InCall || !o.CallInSession {
		return errors.New("the pre-established session has no call; co_session_call or ct_session_call must come first")
	}
	o.InCall, o.CallInSession = false, false
	return nil
}

// coSessionLeave is procedure 5.3A.4.
type coSessionLeave struct{ sessionLeave }

func (p *coSessionLeave) Describe() string {
	return "The client leaves the call, and keeps the pre-established session (5.3A.4)"
}

func (p *coSessionLeave) Run(ctx context.Context, s *procedure.Session) error {
	if err := endMediaFirst(ctx, s); err != nil {
		return err
	}
	if err := takeLeave(ctx, s); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

func takeLeave(ctx context.Context, s *procedure.Session) error {
	a, err := s.Expect(ctx, procedure.Expected{What: "REFER with the method BYE", Lane: procedure.SIPLane, Fits: isRefer})
	if err != nil {
		return err
	}
	ended := *current(s)
	*current(s) = call{}
	if a.Problem == nil {
		ended.AcceptLeave(a)
	}
	if err := s.Judge(referMessage(s, a, ended.Call, defaults.MethodBye)); err != nil {
		return err
	}
	return judgeMedia(s, ended)
}

// ctSessionLeave is procedure 5.3A.5.
type ctSessionLeave struct{ sessionLeave }

func (p *ctSessionLeave) Describe() string {
	return "The SS ends the call, and keeps the pre-established session (5.3A.5)"
}

func (p *ctSessionLeave) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	if err := sendControl(ctx, s, tc.Disconnect, nil, true); err != nil {
		return err
	}
	ended := *current(s)
	*current(s) = call{}
	ended.Free()
	if err := judgeMedia(s, ended); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
