package scenarios

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/tc"
)

// controlRule is a table of TS 36.579-1 5.5.11 for a message of the client.
type controlRule struct {
	clause                       string
	user, transmitter, indicator bool
	absent                       []string
}

var controlRules = map[tc.Type]controlRule{
	tc.TransmissionRequest:       {clause: "1.1", indicator: true, absent: []string{"User ID", "Functional Alias"}},
	tc.QueuePositionRequest:      {clause: "1.3", absent: []string{"User ID", "Track Info"}},
	tc.ReceiveMediaRequest:       {clause: "1.4", user: true, transmitter: true, indicator: true, absent: []string{"Track Info", "Functional Alias"}},
	tc.TransmissionEndRequest:    {clause: "3.1", user: true, absent: []string{"Reject Cause"}},
	tc.TransmissionEndResponse:   {clause: "3.2", user: true},
	tc.MediaReceptionEndRequest:  {clause: "3.3", transmitter: true, indicator: true},
	tc.MediaReceptionEndResponse: {clause: "3.4", transmitter: true},
}

func isControl(kind tc.Type) func(ss.Arrival) bool {
	return func(a ss.Arrival) bool { return a.Control != nil && a.Control.Type == kind }
}

func field[T any](format string, value *T) string {
	if value == nil {
		return "none"
	}
	return fmt.Sprintf(format, *value)
}

func (s *session) expectControl(ctx context.Context, kind tc.Type) (ss.Arrival, error) {
	a, err := s.expect(ctx, kind.String(), controlLane, isControl(kind))
	if err != nil {
		return a, err
	}
	m, rule := a.Control, controlRules[kind]
	t, of := defaultTable("5.5.11."+rule.clause), " of "+kind.String()
	if rule.user {
		t.demand(sameID(m.UserID, s.userA()), "User ID"+of, quote(m.UserID), s.userA())
	}
	if want := s.call.Transmitter(); rule.transmitter {
		t.demand(m.MediaSSRC != nil && *m.MediaSSRC == want, "SSRC"+of, field("0x%08X", m.MediaSSRC), fmt.Sprintf("0x%08X, the announced transmitter's", want))
	}
	if want := s.call.Kind().Indicator(); rule.indicator {
		// TS 24.581 asks for the field only in a call that is not a normal one.
		t.demand(m.Indicator == nil && want == tc.Normal || m.Indicator != nil && *m.Indicator&tc.CallTypes == want, "Transmission Indicator"+of, field("%v", m.Indicator), want.String())
	}
	b, _ := s.SS.Binding(s.impu())
	for _, name := range m.Present() {
		if name == "Functional Alias" && s.SS.HasAlias(b, s.service) { // condition FA of 5.5.11
			continue
		}
		t.demand(!slices.Contains(rule.absent, name), name+of, "the field", "none")
	}
	return a, t.Err()
}

// sendControl sends a default message, as the reply to request unless that is nil, and takes the Ack if it asks for one.
func (s *session) sendControl(ctx context.Context, kind tc.Type, request *tc.Message, wantAck bool) error {
	m := s.call.Default(kind)
	m.WantAck = wantAck
	if err := s.call.Send(m, request); err != nil || !wantAck {
		return err
	}
	a, err := s.expect(ctx, "Ack of "+kind.String(), controlAckLane, isControl(tc.Ack))
	if err != nil {
		return err
	}
	t, ack := defaultTable("5.5.11.3.5"), a.Control
	t.demand(ack.Source != nil && *ack.Source == tc.SourceParticipant, "Source of the Ack", field("%d", ack.Source), "0")
	t.demand(ack.Acknowledges(kind), "Message Name and Type of the Ack", quote(ack.AckedName)+" and "+field("%d", ack.AckedSubtype), fmt.Sprintf("%s and %d", kind.Name(), kind.Subtype()))
	return t.Err()
}

// announce sends a message that answers nothing, so nothing may be waiting.
func (s *session) announce(ctx context.Context, kind tc.Type) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	return s.sendControl(ctx, kind, nil, false)
}

// answerControl takes a request and replies to it.
func (s *session) answerControl(ctx context.Context, request, reply tc.Type, wantAck bool) error {
	a, err := s.expectControl(ctx, request)
	if err != nil {
		return err
	}
	return s.sendControl(ctx, reply, a.Control, wantAck)
}

// hold lets media flow.
func (s *session) hold(ctx context.Context) error {
	return s.pause(ctx, "media to flow (media.hold)", s.Settings.Media.Hold)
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
	inCall
	kind tc.Type
}

func (p *sendNotice) DecodeNode(n userfile.Node) error {
	name, err := decodeChoice(n, "message", slices.Sorted(maps.Keys(notices)))
	p.kind = notices[name]
	return err
}

func (p *sendNotice) describe() string { return "The SS sends " + p.kind.String() }

func (p *sendNotice) run(ctx context.Context, s *session) error { return s.announce(ctx, p.kind) }
