package calls

import (
	"context"
	"errors"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/wire/tc"
)

// release marks the procedures that end the call.
type release struct {
	InCall
	procedure.Expects
}

func (p *release) Leaves(c *procedure.Postconditions) { c.EndCall() }

func (p *release) Follow(o *procedure.Outline) error {
	if o.CallInSession {
		return errors.New("the call is in a pre-established session; a step of that session must end it")
	}
	defer func() { o.InCall = false }()
	return p.InCall.Follow(o)
}

// coRelease is procedure 5.3.10.
type coRelease struct{ release }

func (p *coRelease) Describe() string { return "The client ends the call (5.3.10)" }

func (p *coRelease) Run(ctx context.Context, s *procedure.Session) error {
	if err := passOverRequest(ctx, s); err != nil {
		return err
	}
	if err := endMediaFirst(ctx, s); err != nil {
		return err
	}
	a, err := s.Expect(ctx, procedure.Expected{What: "BYE", Lane: procedure.SIPLane, Fits: procedure.IsRequest("BYE")})
	if err != nil {
		return err
	}
	if a.Problem == nil {
		current(s).AcceptBye(a)
	}
	ended := *current(s)
	*current(s) = call{}
	if err := s.Judge(s.SIPMessage(a, defaults.Bye(s.Service))); err != nil {
		return err
	}
	if err := judgeMedia(s, ended); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, true)
}

// endMediaFirst lets a client end what it is sending or receiving before it leaves. The cases differ on whether it does.
func endMediaFirst(ctx context.Context, s *procedure.Session) error {
	c := current(s)
	mayTransmit := c.transmitting || c.hasPermission()
	if !mayTransmit && !c.receiving {
		return nil
	}
	if err := s.AwaitAny(ctx, "BYE"); err != nil {
		return err
	}
	switch {
	case hasFloorControl(s) && s.Inbox.Has(isControl(tc.FloorRelease)):
		return (&floorRelease{}).Run(ctx, s)
	case mayTransmit && s.Inbox.Has(isControl(tc.TransmissionEndRequest)):
		c.transmitting = true
		return (&coTransmissionEnd{}).Run(ctx, s)
	case c.receiving && s.Inbox.Has(isControl(tc.MediaReceptionEndRequest)):
		return (&coReceptionEnd{}).Run(ctx, s)
	}
	return nil
}

// ctRelease is procedure 5.3.12.
type ctRelease struct{ release }

func (p *ctRelease) Describe() string { return "The SS ends the call (5.3.12)" }

func (p *ctRelease) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	c := *current(s)
	*current(s) = call{}
	if err := s.Transact(ctx, procedure.Request{Send: c.Bye, Timing: "release"}); err != nil {
		return err
	}
	if err := judgeMedia(s, c); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, true)
}

// userEndsCall is end_call for a call that the client may have left by itself, as the maker of a broadcast may.
type userEndsCall struct {
	InCall
	procedure.LeavesNothing
}

func (p *userEndsCall) Describe() string {
	return "User: " + mmi.Actions[mmi.EndCall] + ", unless the client has"
}

func (p *userEndsCall) Needs() []engine.Need {
	return []engine.Need{procedure.NeedUser(mmi.Action(mmi.EndCall))}
}

func (p *userEndsCall) Run(ctx context.Context, s *procedure.Session) error {
	hasLeft := func() bool { return s.Inbox.Has(procedure.IsRequest("BYE")) || s.Inbox.Has(isRefer) }
	if !hasLeft() {
		err := s.Perform(ctx, mmi.Action(mmi.EndCall))
		if !errors.Is(err, engine.ErrInconclusive) || !hasLeft() { // else the client was quicker than its user
			return err
		}
	}
	return engine.NotPerformed("the client has ended the call by itself")
}

// implicitRequest is that of the INVITE of the client's last call.
type implicitRequest struct{ unanswered bool }

// maxRequests is the default of the counter C100.
const maxRequests = 3

// passOverRequest is for a client whose implicit request the SS has not taken up. Unless its user ends the call
// at once, it asks explicitly when its timer runs out.
func passOverRequest(ctx context.Context, s *procedure.Session) error {
	if current(s).terminating || !procedure.State[implicitRequest](s).unanswered {
		return nil
	}
	request := tc.TransmissionRequest
	if hasFloorControl(s) {
		request = tc.FloorRequest
	}
	for range maxRequests {
		if err := s.AwaitAny(ctx, "BYE"); err != nil {
			return err
		}
		if _, came := s.Inbox.Take(isControl(request)); !came {
			return nil
		}
		s.Annotate("the client asked again to transmit before its user ended the call")
	}
	return nil
}
