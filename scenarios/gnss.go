package scenarios

import (
	"cmp"
	"context"
	"fmt"

	"mcxbench/gnsssim"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
)

func checkLocation(n int) error { return oneOf("location", n, 1, 7, 8) }

// startGNSS is scenario #1 of TS 36.508 4.11.2, and the first step of #4: standing at location #1.
func (s *session) startGNSS(ctx context.Context) error {
	if s.GNSS == nil {
		return nil
	}
	g := s.Settings.GNSS
	s.Defer(s.GNSS.Stop)
	if err := s.GNSS.SetLevel(ctx, g.Level); err != nil {
		return err
	}
	if err := s.GNSS.Start(ctx, gnsssim.Position(g.Location1), cmp.Or(g.StartTime.Time, s.Clock.Now())); err != nil {
		return err
	}
	s.Watch(func(ctx context.Context) error {
		_, err := s.GNSS.Position(ctx, s.Clock.Now())
		return err
	})
	return nil
}

// move sets off for a location of scenario #4, at gnss.speed. It does not wait for the arrival.
type move struct {
	To int `key:"to,required"`
}

func (p *move) Validate() error { return checkLocation(p.To) }

func (p *move) needs() []engine.Need { return []engine.Need{needGNSS} }

func (p *move) describe() string { return fmt.Sprintf("Start to move to location #%d", p.To) }

func (p *move) run(ctx context.Context, s *session) error {
	here, err := s.GNSS.Position(ctx, s.Clock.Now())
	if err != nil {
		return err
	}
	g := s.Settings.GNSS
	return s.GNSS.Move(ctx, gnsssim.Route{Points: []gnsssim.Position{here, gnsssim.Position(g.Location(p.To))}, Speed: g.Speed})
}

// resetUTCAndLocation uses +CUTCR, which needs test mode, and else asks the user.
type resetUTCAndLocation struct{}

func (p *resetUTCAndLocation) describe() string { return "Reset the handset's UTC time and location" }

func (p *resetUTCAndLocation) needs() []engine.Need {
	return []engine.Need{{What: "an AT port or an MMI to reset UTC time and location (ue.at.port, ue.mmi.driver)", Met: func(r *engine.Rig) bool {
		return r.Modem != nil || r.MMI.Can(mmi.Action(mmi.ResetLocation))
	}}}
}

func (p *resetUTCAndLocation) run(ctx context.Context, s *session) error {
	if s.Modem != nil {
		err := s.Modem.SetTestMode(ctx, true)
		if !refused(err) { // after a time-out it may be on too
			s.Defer(func(ctx context.Context) error {
				err := s.Modem.SetTestMode(ctx, false)
				if refused(err) { // some handsets leave it when the radio goes off
					s.Record.Warnf("the handset may still be in test mode: %v", err)
					return nil
				}
				return err
			})
		}
		if err == nil {
			err = s.Modem.ResetUTC(ctx)
		}
		if !refused(err) {
			return err
		}
		s.Record.Notef("falling back to the MMI: %v", err)
	}
	return s.act(ctx, mmi.Action(mmi.ResetLocation))
}
