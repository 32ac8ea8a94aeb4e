package gnss

import (
	"context"
	"fmt"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
)

// resetUTCAndLocation uses +CUTCR, which needs test mode, and else asks the user.
type resetUTCAndLocation struct{ procedure.LeavesNothing }

// earlyReset is set while the first step of the case has been done in the preamble.
type earlyReset bool

func (p *resetUTCAndLocation) Describe() string { return "Reset the handset's UTC time and location" }

func (p *resetUTCAndLocation) Needs() []engine.Need {
	return []engine.Need{{
		What: "an AT port or an MMI to reset UTC time and location (ue.at.port, ue.mmi.driver)",
		Met:  func(r *engine.Rig) bool { return r.Modem != nil || r.MMI.Can(mmi.Action(mmi.ResetLocation)) },
	}}
}

func (p *resetUTCAndLocation) StartsCold() bool { return true }

func (p *resetUTCAndLocation) Run(ctx context.Context, s *procedure.Session) error {
	if done := procedure.State[earlyReset](s); *done {
		*done = false
		s.Annotate("done before the attach (gnss.reset_before_attach)")
		return nil
	}
	return reset(ctx, s)
}

// WantsEarlyReset reports whether the case begins with a reset that must be done out of coverage, where alone
// TS 27.007 15.2 defines test mode.
func WantsEarlyReset(s *procedure.Session) bool {
	beginsWithReset := len(s.Ahead) > 0 && procedure.Is[*resetUTCAndLocation](s.Ahead[0])
	return beginsWithReset && s.Settings.GNSS.ResetBeforeAttach && s.Cells != nil
}

// ResetEarly does that first step now.
func ResetEarly(ctx context.Context, s *procedure.Session) error {
	*procedure.State[earlyReset](s) = true
	return reset(ctx, s)
}

func reset(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnHandset)()
	defer func() { s.Air.ColdStart = s.Clock.Now() }()
	if own := s.Settings.UE.Quirks.ResetLocation; own != "" {
		if _, err := s.Modem.Command(ctx, string(own)); err != nil {
			return fmt.Errorf("ue.quirks.reset_location: %w", err)
		}
		return nil
	}
	if s.Modem != nil {
		err := resetInTestMode(ctx, s)
		if !radio.Refused(err) {
			return err
		}
		if !s.UserCan(mmi.Action(mmi.ResetLocation)) {
			return engine.Impossible("the handset refuses the reset, and nobody can do it (ue.mmi.driver): %v; "+
				"if it takes AT+CATM only out of coverage, set gnss.reset_before_attach", err)
		}
		s.Record.Notef("falling back to the MMI: %v", err)
	}
	return s.Act(ctx, mmi.Action(mmi.ResetLocation))
}

// resetInTestMode leaves test mode at once, since a UE sends no user data in it (TS 36.509 5.3.2.3).
func resetInTestMode(ctx context.Context, s *procedure.Session) error {
	err := s.Modem.SetTestMode(ctx, true)
	if radio.Refused(err) {
		return err
	}
	s.InTestMode = true // after a time-out it may be on too
	s.Defer(func(ctx context.Context) error {
		err := leaveTestMode(ctx, s)
		if radio.Refused(err) { // some handsets leave it when the radio goes off
			s.Record.Warnf("the handset may still be in test mode: %v", err)
			return nil
		}
		return err
	})
	if err == nil {
		err = s.Modem.ResetUTC(ctx)
	}
	if err != nil && !radio.Refused(err) {
		return err
	}
	switch left := leaveTestMode(ctx, s); {
	case radio.Refused(left):
		return engine.Inconclusive("the handset does not leave test mode, in which it sends no user data: %v; "+
			"give it another way to reset under ue.quirks.reset_location", left)
	case left != nil:
		return left
	}
	return err
}

func leaveTestMode(ctx context.Context, s *procedure.Session) error {
	if !s.InTestMode {
		return nil
	}
	err := s.Modem.SetTestMode(ctx, false)
	s.InTestMode = err != nil
	return err
}
