package scenarios

import (
	"cmp"
	"context"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// coCall is procedure 5.3B.1 of TS 36.579-1. Option is that of its note 1.
type coCall struct {
	callKind
	TemporaryGroup bool   `key:"temporary_group"`
	Option         string `key:"option" choices:"a,b.i,b.ii,b.iii,c"`
}

func (p *coCall) option() string { return cmp.Or(p.Option, "b.ii") }

func (p *coCall) describe() string {
	return "The client sets up " + p.words() + map[bool]string{true: " to a temporary group"}[p.TemporaryGroup] + " (5.3B.1, option " + p.option() + ")"
}

func (p *coCall) run(ctx context.Context, s *session) error {
	option := p.option()
	want := invitation{p.kind(), p.Manual, sdpConditions{withoutControl: option == "c", implicitRequest: presentIf(option[0] == 'b')}}
	want.TemporaryGroup = p.TemporaryGroup
	grant := map[string]ss.Grant{"b.i": ss.Granted, "b.ii": ss.Accepted}[option]
	c, invited, err := s.takeCall(ctx, want, grant)
	if err != nil {
		return err
	}
	s.Record.Measure("call_setup", s.nextMark.Sub(invited))
	s.call = &call{Call: c, transmitting: grant == ss.Granted}
	if grant == ss.Accepted {
		return s.grant(ctx, nil, invited)
	}
	return nil
}

// takeCall runs from the client's INVITE to its ACK.
func (s *session) takeCall(ctx context.Context, want invitation, grant ss.Grant) (c *ss.Call, invited time.Time, err error) {
	a, err := s.expectRequest(ctx, "INVITE")
	if err != nil {
		return nil, a.At, err
	}
	if _, err := s.checkInvite(a, want); err != nil {
		return nil, a.At, err
	}
	if c, err = s.openCall(ctx, want.Kind); err != nil {
		return nil, a.At, err
	}
	return c, a.At, s.accept(ctx, c, a, want.Priority, grant)
}

func (s *session) accept(ctx context.Context, c *ss.Call, invite ss.Arrival, priority mc.Priority, grant ss.Grant) error {
	if err := c.Accept(invite, priority, grant); err != nil {
		return err
	}
	a, err := s.expect(ctx, "ACK", ackLane, func(a ss.Arrival) bool { return a.Call == c })
	if err != nil {
		return err
	}
	return s.checkAck(a, invite.Request)
}

// coModify is procedure 5.3B.11.
type coModify struct{ modification }

func (p *coModify) describe() string { return "The client " + p.words() + " (5.3B.11)" }

func (p *coModify) run(ctx context.Context, s *session) error {
	c := s.call
	a, err := s.expect(ctx, "re-INVITE", sipLane, func(a ss.Arrival) bool { return a.Method() == "INVITE" && a.Call == c.Call })
	if err != nil {
		return err
	}
	want := invitation{Kind: c.Kind(), sdp: sdpConditions{implicitRequest: present}}
	if want.Priority = p.Priority; p.Priority == mc.Normal { // the cases want one; the procedure and TS 24.281 do not
		want.sdp.implicitRequest = optional
	}
	control, err := s.checkInvite(a, want)
	if err != nil {
		return err
	}
	if err := s.accept(ctx, c.Call, a, p.Priority, ss.Accepted); err != nil {
		return err
	}
	s.Record.Measure(p.timing(), s.nextMark.Sub(a.At))
	if control.Has("mc_implicit_request") {
		return s.grant(ctx, nil, a.At)
	}
	c.askAgain = true
	return nil
}

// regainPermission has the user ask for the permission that a cancellation without an implicit request did not bring.
func (s *session) regainPermission(ctx context.Context) error {
	s.call.askAgain = false
	s.Annotate("the user asked to transmit first, since the re-INVITE had no implicit request")
	if err := s.perform(ctx, mmi.Action(mmi.RequestTransmission)); err != nil {
		return err
	}
	a, err := s.expectControl(ctx, tc.TransmissionRequest)
	if err != nil {
		return err
	}
	return s.grant(ctx, a.Control, a.At)
}

func isRequest(method string) func(ss.Arrival) bool {
	return func(a ss.Arrival) bool { return a.Method() == method }
}
