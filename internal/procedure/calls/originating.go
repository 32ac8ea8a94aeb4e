package calls

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

// coCall is procedure 5.3A.1 or 5.3B.1 of TS 36.579-1, or 5.3.35 for a private call with manual commencement.
// Option is that of the note 1 of the first two.
type coCall struct {
	callKind
	service        mc.Service
	TemporaryGroup bool   `key:"temporary_group"`
	Option         string `key:"option" choices:"a,b.i,b.ii,b.iii,c"`
}

func (p *coCall) Follow(o *procedure.Outline) error {
	p.service = o.Service
	if p.TemporaryGroup && p.isPrivate() {
		return errors.New("a private call has no temporary group")
	}
	if p.Private.IsAmbient() && o.Service.Profile().Control == mc.FloorControl && p.option() != "b.ii" {
		return errors.New("an ambient listening call has option b.ii, since only a message grants its floor")
	}
	return p.callKind.Follow(o)
}

// numbered picks the number that a procedure has for a service.
func numbered(service mc.Service, ofMCPTT, ofMCVideo string) string {
	if service == mc.MCPTT {
		return ofMCPTT
	}
	return ofMCVideo
}

func (p *coCall) option() string { return cmp.Or(p.Option, "b.ii") }

func (p *coCall) Describe() string {
	text := "The client sets up " + p.words()
	if p.TemporaryGroup {
		text += " to a temporary group"
	}
	number := numbered(p.service, "5.3A.1", "5.3B.1")
	if p.isPrivate() && p.Manual {
		number = "5.3.35"
	}
	return fmt.Sprintf("%s (%s, option %s)", text, number, p.option())
}

func (p *coCall) Leaves(c *procedure.Postconditions) { c.ChangePriority(p.Priority, true) }

// grant is what the SS's answer says to the implicit request of an INVITE.
func (p *coCall) grant(invite ss.Arrival) ss.Grant {
	switch p.option() {
	case "b.i":
		takesGrant := descriptionIn(invite.Parts).ControlParameters().Has("mc_granted")
		if p.service == mc.MCPTT && !takesGrant { // TS 24.380 14.3.4
			return ss.Accepted
		}
		return ss.Granted
	case "b.ii":
		return ss.Accepted
	}
	return ss.NotAccepted
}

func (p *coCall) Run(ctx context.Context, s *procedure.Session) error {
	a, err := expectCall(ctx, s, "INVITE")
	if err != nil {
		return err
	}
	kind := p.kind()
	kind.TemporaryGroup = p.TemporaryGroup
	kind.WithoutControl = p.isPrivate() && p.option() == "c"
	m := offerMessage(s, &a, kind)
	m.Facts = m.Facts.With(defaults.InitialSDPOffer).
		WithIf(p.Manual, defaults.Manual).
		WithIf(p.option() == "c", defaults.WithoutTransmissionControl).
		WithIf(strings.HasPrefix(p.option(), "b"), defaults.ImplicitGrantRequested)
	if err := s.Judge(m); err != nil {
		return err
	}
	c, err := openCall(ctx, s, kind)
	if err != nil {
		return err
	}
	*current(s) = call{Call: c, transmitting: p.grant(a) == ss.Granted}
	procedure.State[implicitRequest](s).unanswered = p.option() == "b.iii"
	if p.isPrivate() && p.Manual {
		c.Ring(a)
	}
	accepted := s.Clock.Now()
	if err := accept(ctx, s, a, p.Priority, p.grant(a)); err != nil {
		return err
	}
	measureSetUp(s, a, accepted)
	if p.Private == mc.RemoteAmbient && hasFloorControl(s) { // the request was for user B (TS 24.379 6.4)
		return nil
	}
	if p.grant(a) == ss.Accepted && hasFloorControl(s) {
		return grantAtSetUp(ctx, s)
	}
	if p.grant(a) == ss.Accepted {
		return grant(ctx, s, nil, a.At)
	}
	return holdDuplex(ctx, s)
}

// inviteMessage is for an INVITE that sets up or modifies a call of that kind.
func inviteMessage(s *procedure.Session, a ss.Arrival, kind ss.Kind) procedure.Message {
	m := s.SIPMessage(a, defaults.Invite(s.Service), defaults.InviteRefer, defaults.SDPOffer)
	withAlert := kind.Priority == mc.Emergency && s.Settings.PICS.EmergencyAlert
	m.Facts = withSDP(withKind(m.Facts, kind), a).WithIf(withAlert, defaults.LocationInfo)
	m.Facts = withPrivate(m.Facts, s.Service, kind).WithIf(s.SS.HasAlias(a.Binding, s.Service), defaults.FunctionalAlias)
	return m
}

// accept runs from the 200 to the ACK.
func accept(ctx context.Context, s *procedure.Session, invite ss.Arrival, priority mc.Priority, grant ss.Grant) error {
	if err := current(s).Accept(invite, priority, grant); err != nil {
		return procedure.Unsent(err)
	}
	a, err := s.Expect(ctx, procedure.Expected{What: "ACK", Lane: procedure.AckLane, Fits: procedure.IsRequest("ACK")})
	if err != nil {
		return err
	}
	return s.Judge(ackMessage(s, a, invite))
}

func ackMessage(s *procedure.Session, ack, invite ss.Arrival) procedure.Message {
	via, _ := invite.Request.TopVia()
	seq, _, _ := invite.Request.CSeq()
	m := s.SIPMessage(ack, defaults.Ack(s.Service))
	m.Facts = m.Facts.
		Set(defaults.SentByOfInvite, via.SentBy()).
		Set(defaults.FromURIOfInvite, invite.Request.Value("From").URI()).
		Set(defaults.ToURIOfInvite, invite.Request.Value("To").URI()).
		Set(defaults.CSeqOfInvite, fmt.Sprint(seq))
	return m
}

// coModify is procedure 5.3A.6 or 5.3B.11.
type coModify struct {
	modification
	// WithoutRequest forbids the implicit request, as note 1 of procedure 5.3B.11 does for a cancellation.
	WithoutRequest bool `key:"without_request"`
	service        mc.Service
}

func (p *coModify) Follow(o *procedure.Outline) error {
	p.service = o.Service
	return p.modification.Follow(o)
}

func (p *coModify) Describe() string {
	words := p.words()
	if p.WithoutRequest {
		words += ", with no implicit request"
	}
	return fmt.Sprintf("The client %s (%s)", words, numbered(p.service, "5.3A.6", "5.3B.11"))
}

func (p *coModify) Leaves(c *procedure.Postconditions) { c.ChangePriority(p.Priority, true) }

func (p *coModify) Run(ctx context.Context, s *procedure.Session) error {
	a, err := s.Expect(ctx, procedure.Expected{What: "re-INVITE", Lane: procedure.SIPLane, Fits: procedure.IsRequest("INVITE")})
	if err != nil {
		return err
	}
	before := current(s).Kind()
	after := before
	after.Priority = p.Priority
	m := offerMessage(s, &a, after)
	m.Name = "the re-INVITE"
	cancels := p.Priority == mc.Normal
	// With floor control, only an upgrade can be an implicit request (note 1 of procedure 5.3A.6).
	mayAsk := (!cancels || !hasFloorControl(s)) && !after.WithoutControl && !p.WithoutRequest
	m.Facts = m.Facts.With(defaults.ReInvite).WithIf(mayAsk, defaults.ImplicitGrantRequested).
		WithIf(cancels && before.Priority == mc.Emergency, defaults.CancelsEmergency).
		WithIf(cancels && before.Priority == mc.ImminentPeril, defaults.CancelsImmPeril)
	if err := s.Judge(m); err != nil {
		return err
	}
	if a.Call != current(s).Call {
		return engine.Unexpected(a, "a re-INVITE in the dialog of the call")
	}
	answer := ss.NotAccepted
	if mayAsk {
		answer = ss.Accepted
	}
	if err := accept(ctx, s, a, p.Priority, answer); err != nil {
		return err
	}
	s.Record.Measure(p.timing(), s.NextMark.Sub(a.At))
	switch {
	case !mayAsk:
		return nil
	case hasImplicitRequest(a):
		return grant(ctx, s, nil, a.At)
	case hasFloorControl(s):
		return grantOnRequest(ctx, s, "re-INVITE")
	}
	current(s).askAgain = true
	return nil
}

// RegainPermission comes before the user ends a transmission. It has the user ask for the permission that
// a cancellation without an implicit request did not bring.
func RegainPermission(ctx context.Context, s *procedure.Session) error {
	if !current(s).askAgain {
		return nil
	}
	current(s).askAgain = false
	s.Annotate("the user asked to transmit first, since the re-INVITE had no implicit request")
	if err := s.Perform(ctx, mmi.Action(mmi.RequestTransmission)); err != nil {
		return err
	}
	a, err := expectControl(ctx, s, tc.TransmissionRequest)
	if err != nil {
		return err
	}
	return grant(ctx, s, a.Control, a.At)
}
