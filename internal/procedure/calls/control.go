package calls

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

func isControl(kind tc.Type) func(ss.Arrival) bool {
	return func(a ss.Arrival) bool { return a.Control != nil && a.Control.Type == kind }
}

func expectControl(ctx context.Context, s *procedure.Session, kind tc.Type) (ss.Arrival, error) {
	a, err := s.Expect(ctx, procedure.Expected{What: kind.String(), Lane: procedure.ControlLane, Fits: isControl(kind)})
	if err != nil {
		return a, err
	}
	measureRequest(s, a)
	return a, s.Judge(controlMessage(s, a))
}

// lastSender is the SSRC of the client's last control message, and the call that it came in.
type lastSender struct {
	call *ss.Call
	ssrc uint32
}

// controlMessage makes a control message of the client ready for Judge, and notes its SSRC for the next one.
func controlMessage(s *procedure.Session, a ss.Arrival) procedure.Message {
	c, last := current(s), procedure.State[lastSender](s)
	b, _ := s.SS.Binding(s.IMPU())
	facts := s.Facts().
		WithIf(s.SS.HasAlias(b, s.Service), defaults.FunctionalAlias).
		WithIf(last.call == c.Call, defaults.SSRCKnown).
		Set(defaults.CallIndicator, c.Kind().Indicator().String()).
		Set(defaults.ClientSSRC, template.SSRCText(last.ssrc)).
		Set(defaults.TransmitterSSRC, template.SSRCText(c.Transmitter()))
	if hasFloorControl(s) {
		facts = withFloor(facts, s)
	}
	*last = lastSender{c.Call, a.Control.SSRC}
	return procedure.Message{
		Name: "the " + a.Control.Type.String(), Table: defaults.Control(a.Control.Type), Refusal: a.Problem,
		Subject: &template.Subject{Control: a.Control}, Facts: facts,
	}
}

// sendControl sends a default message, as the reply to request unless that is nil, and takes the Ack if it asks for one.
// If the message ends a permission to transmit, the media of that permission is judged.
func sendControl(ctx context.Context, s *procedure.Session, kind tc.Type, request *tc.Message, wantAck bool) error {
	m := current(s).Default(kind)
	m.WantAck = wantAck
	return sendMessage(ctx, s, m, request)
}

// sendMessage is sendControl for a message that the procedure has made.
func sendMessage(ctx context.Context, s *procedure.Session, m, request *tc.Message) error {
	if err := current(s).Send(m, request); err != nil {
		return err
	}
	if m.WantAck {
		if err := expectAck(ctx, s, m.Type); err != nil {
			return err
		}
	}
	return judgeMedia(s, *current(s))
}

func expectAck(ctx context.Context, s *procedure.Session, kind tc.Type) error {
	fits := isControl((&tc.Message{Type: kind}).Acknowledge(tc.SourceParticipant).Type)
	expected := procedure.Expected{What: "Ack of " + kind.String(), Lane: procedure.ControlAckLane, Fits: fits}
	a, err := s.Expect(ctx, expected)
	if err != nil {
		return s.GoOn(err) // nothing waits for it
	}
	ack := controlMessage(s, a)
	ack.Name = "the Ack of " + kind.String()
	ack.Facts = ack.Facts.
		Set(defaults.AckedName, kind.Name()).
		Set(defaults.AckedSubtype, fmt.Sprint(kind.Subtype())).
		Set(defaults.AckedWholeSubtype, fmt.Sprint(kind.Subtype()|tc.AckBit))
	return s.Judge(ack)
}

// announce sends a message that answers nothing, so nothing may be waiting.
func announce(ctx context.Context, s *procedure.Session, kind tc.Type) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	return sendControl(ctx, s, kind, nil, false)
}

// answerControl takes a request and replies to it.
func answerControl(ctx context.Context, s *procedure.Session, request, reply tc.Type, wantAck bool) error {
	a, err := expectControl(ctx, s, request)
	if err != nil {
		return err
	}
	return sendControl(ctx, s, reply, a.Control, wantAck)
}

// hold lets media flow.
func hold(ctx context.Context, s *procedure.Session) error {
	return s.Pause(ctx, "media to flow (media.hold)", s.Settings.Media.Hold)
}

var notices = map[string]tc.Type{
	"media_reception_notification":          tc.MediaReceptionNotification,
	"media_reception_override_notification": tc.MediaReceptionOverride,
	"transmission_arbitration_taken":        tc.ArbitrationTaken,
	"transmission_cancel_request_notify":    tc.TransmissionCancelRequestNotify,
	"transmission_end_notify":               tc.TransmissionEndNotify,
	"transmission_idle":                     tc.TransmissionIdle,
	"transmission_revoked":                  tc.TransmissionRevoked,
}

// sendNotice is a row in which the SS sends one control message.
type sendNotice struct {
	procedure.LeavesNothing
	kind tc.Type
}

func (*sendNotice) Follow(o *procedure.Outline) error { return inCallWith(o, mc.TransmissionControl) }

func (p *sendNotice) DecodeNode(n userfile.Node) error {
	name, err := procedure.DecodeChoice(n, "message", slices.Sorted(maps.Keys(notices)))
	p.kind = notices[name]
	return err
}

func (sendNotice) Schema() *userfile.Schema {
	return userfile.Words(slices.Sorted(maps.Keys(notices))...)
}

func (p *sendNotice) Describe() string { return "The SS sends " + p.kind.String() }

func (p *sendNotice) Run(ctx context.Context, s *procedure.Session) error {
	return announce(ctx, s, p.kind)
}
