package calls

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/tc"
)

func (k *callKind) isPrivate() bool { return k.Private != mc.NotPrivate }

// checkPrivate refuses the arguments that do not go together.
func (k *callKind) checkPrivate(service mc.Service) error {
	switch {
	case !k.isPrivate() && k.Forced:
		return errors.New("only a private call can force its answer")
	case !k.isPrivate():
		return nil
	case !service.Private().Has(k.Private):
		return fmt.Errorf("the bench has no private: %s for service %s", k.Private, service)
	case k.Chat || k.Broadcast || k.MultiTalker || k.Priority == mc.ImminentPeril:
		return errors.New("a private call cannot be a chat, broadcast, multi-talker or imminent peril call")
	case k.Manual && k.isForced():
		return errors.New("a forced or ambient call is answered automatically, so it cannot be manual")
	}
	return nil
}

// isForced holds for an ambient call too (TS 24.281 15.2.1.1, TS 24.379 11.1.6.2.1.1).
func (k *callKind) isForced() bool { return k.Forced || k.Private.IsAmbient() }

var privateWords = map[mc.Private]string{
	mc.PrivateCall:   "private call",
	mc.VideoPull:     "video pull call",
	mc.VideoPush:     "video push call",
	mc.RemoteAmbient: "remotely initiated ambient call",
	mc.LocalAmbient:  "locally initiated ambient call",
}

var needPCK = procedure.Need("a key for a private call (mcx.bootstrap: full, mcx.pck, or mcx.protect_media: false)",
	func(s *settings.Settings) bool {
		return !s.MCX.ProtectMedia || s.MCX.Bootstrap == settings.Full || s.MCX.PCK.Key != settings.Key128{}
	})

// Needs implements procedure.Demanding.
func (k *callKind) Needs() []engine.Need {
	if k.isPrivate() {
		return []engine.Need{needPCK}
	}
	return nil
}

// deviateWithoutPCK says what a private call lacks on a bench whose offers carry no key.
func deviateWithoutPCK(s *procedure.Session, kind ss.Kind) {
	switch {
	case kind.Private == mc.NotPrivate || s.SS.CarriesPCK():
	case s.Settings.MCX.ProtectMedia:
		s.Deviate("mcx.bootstrap=preshared: a private call is under mcx.pck, and no MIKEY message carries its key")
	default:
		s.Deviate("mcx.protect_media=false: a private call has no PCK, so it has no end-to-end security")
	}
}

// withPrivate adds the conditions of a private call. It leaves the facts of a group call as they are.
func withPrivate(f template.Facts, service mc.Service, k ss.Kind) template.Facts {
	if k.Private == mc.NotPrivate {
		return f
	}
	return f.With(defaults.PrivateCall).
		Set(defaults.PrivateSessionType, service.Private().SessionTypes[k.Private]).
		WithIf(k.Forced, defaults.ForcedAnswer).
		WithIf(k.WithoutControl, defaults.WithoutTransmissionControl).
		WithIf(k.Private == mc.VideoPull, defaults.VideoPull).
		WithIf(k.Private == mc.RemoteAmbient, defaults.RemoteAmbient).
		WithIf(k.Private == mc.LocalAmbient, defaults.LocalAmbient)
}

// offerMessage is inviteMessage for an INVITE that the SS has yet to answer. In a private call user B opens its key.
func offerMessage(s *procedure.Session, a *ss.Arrival, kind ss.Kind) procedure.Message {
	if kind.Private == mc.NotPrivate || !s.SS.CarriesPCK() {
		return inviteMessage(s, *a, kind)
	}
	opened, private := s.SS.OpenPCK(a, s.Service), s.Service.Private()
	m := inviteMessage(s, *a, kind)
	m.Facts = s.WithKeyFacts(m.Facts, defaults.PCKFacts, opened, []string{s.UserA()}, string(s.Peers().UserB)).
		Set(defaults.PCKFacts.Session, fmt.Sprint(private.CallerSession), fmt.Sprint(private.CalleeSession))
	return m
}

// holdDuplex lets media flow both ways in a private call that has no control stream.
func holdDuplex(ctx context.Context, s *procedure.Session) error {
	if !current(s).Kind().WithoutControl {
		return nil
	}
	c := current(s)
	c.transmitting = true
	if err := hold(ctx, s); err != nil {
		return err
	}
	// The transmission lasts as long as the call, but a wrong key is a fault of the set-up.
	if s.Settings.MCX.ProtectMedia && slices.ContainsFunc(c.Transmissions(), hasUnprotected) {
		return judgeTransmissions(s, *c, s.Clock.Now())
	}
	return nil
}

func hasUnprotected(t ss.Transmission) bool { return t.InClear+t.Refused > 0 }

// expectRinging is steps 4a1 to 4b3 of procedure 5.3.6.
func expectRinging(ctx context.Context, s *procedure.Session) error {
	var nextRSeq []string
	isRinging := func(a ss.Arrival) bool { return a.Response != nil && a.Response.Status == 180 }
	a, err := s.Expect(ctx, procedure.Expected{
		What: "180 to the INVITE", Lane: procedure.SIPLane, Fits: isRinging,
		Meanwhile: func(ctx context.Context, a ss.Arrival) (bool, error) {
			if !isProvisional(a) || isRinging(a) {
				return false, nil
			}
			nextRSeq = rseqAfter(a, nextRSeq)
			return true, takeUnlisted(ctx, s, a)
		},
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(a, defaults.Ringing(s.Service))
	m.Facts = m.Facts.Set(defaults.NextRSeq, nextRSeq...)
	if err := s.Judge(m); err != nil {
		return err
	}
	return prack(ctx, s, a)
}

// rseqAfter is the RSeq that must follow a provisional response. It stays as before if that was not reliable.
func rseqAfter(a ss.Arrival, before []string) []string {
	rseq, err := strconv.ParseUint(a.Response.Get("RSeq"), 10, 32)
	if err != nil {
		return before
	}
	return []string{fmt.Sprint(rseq + 1)}
}

// isUnseen reports whether the call is one that the client must hide from its user (TS 24.281 15.2.1.2).
func (c *call) isUnseen() bool { return c.Kind().Private.Observes(c.terminating) }

// implicitGrant is procedure 5.3B.2 from its step 2, for a call that is itself the called client's request.
type implicitGrant struct{ exchange }

func (p *implicitGrant) Describe() string {
	return "The SS lets the client transmit, which the call has asked for (5.3B.2, steps 2 to 4)"
}

func (p *implicitGrant) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	if err := grantUnasked(ctx, s, tc.TransmissionGranted, true); err != nil {
		return err
	}
	return s.AskCheck(ctx, mmi.Check(mmi.ShowsGranted))
}

// sendGrant is a row in which the SS sends the default grant, which wants no Ack.
type sendGrant struct{ procedure.LeavesNothing }

func (*sendGrant) Follow(o *procedure.Outline) error { return inCallWith(o, mc.TransmissionControl) }

func (p *sendGrant) Describe() string { return "The SS lets the client transmit, unasked" }

func (p *sendGrant) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	return grantUnasked(ctx, s, tc.TransmissionGranted, false)
}

// floorGrantedUnasked is TS 24.380 6.3.4.4.2 towards the called client of a remotely initiated ambient listening call.
type floorGrantedUnasked struct{ floorExchange }

func (p *floorGrantedUnasked) Describe() string {
	return "The SS grants the floor unasked, and the client acknowledges that"
}

func (p *floorGrantedUnasked) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	return grantUnasked(ctx, s, tc.FloorGranted, true)
}

func grantUnasked(ctx context.Context, s *procedure.Session, kind tc.Type, wantAck bool) error {
	if err := sendControl(ctx, s, kind, nil, wantAck); err != nil {
		return err
	}
	current(s).transmitting = true
	return hold(ctx, s)
}
