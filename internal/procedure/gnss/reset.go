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
type resetUTCAndLocation struct{}

func (p *resetUTCAndLocation) Describe() string { return "Reset the handset's UTC time and location" }

func (p *resetUTCAndLocation) Needs() []engine.Need {
	return []engine.Need{{
		What: "an AT port or an MMI to reset UTC time and location (ue.at.port, ue.mmi.driver)",
		Met:  func(r *engine.Rig) bool { return r.Modem != nil || r.MMI.Can(mmi.Action(mmi.ResetLocation)) },
	}}
}

func (p *resetUTCAndLocation) Leaves(c *procedure.Postconditions) { c.Moved = true }

func (p *resetUTCAndLocation) Run(ctx context.Context, s *procedure.Session) error {
	return reset(ctx, s)
}

func reset(ctx context.Context, s *procedure.Session) error {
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
