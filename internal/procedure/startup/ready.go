package startup

import (
	"context"

	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/radio"
)

// GetReady does the slow work that the steps ahead need, while no timer of theirs runs yet.
// Before a reset it does none: the waits that follow the reset run side by side.
func GetReady(ctx context.Context, s *procedure.Session) error {
	if len(s.Ahead) == 0 || procedure.BeginsCold(s.Ahead[0]) {
		return nil
	}
	if err := radio.Prepare(ctx, s); err != nil {
		return err
	}
	return gnss.AwaitFix(ctx, s)
}

// startAir puts the cells and the satellites on the air, side by side, and switches the handset on.
func (p *Preamble) startAir(ctx context.Context, s *procedure.Session, canSwitch bool) error {
	if s.Air.Unknown {
		if err := s.SwitchRFOff(ctx); err != nil {
			return err
		}
	}
	s.DeferRFOff()
	switchOn := func() error {
		if s.Modem != nil {
			s.DeferOff(func(ctx context.Context) error { return radio.SwitchHandset(ctx, s, false) })
		}
		radio.WatchModem(s)
		if !canSwitch {
			return nil
		}
		return radio.SwitchHandset(ctx, s, true)
	}
	resetsEarly := gnss.WantsEarlyReset(s)
	if resetsEarly {
		if err := resetOutOfCoverage(ctx, s, switchOn); err != nil {
			return err
		}
	}
	if err := radio.StartCells(ctx, s, p.Neighbours, func() error { return gnss.Start(ctx, s) }); err != nil {
		return err
	}
	gnss.Watch(s)
	radio.WatchCells(s)
	if resetsEarly {
		return nil
	}
	return switchOn()
}

func resetOutOfCoverage(ctx context.Context, s *procedure.Session, switchOn func() error) error {
	if err := radio.SilenceCells(ctx, s); err != nil {
		return err
	}
	if err := switchOn(); err != nil {
		return err
	}
	return gnss.ResetEarly(ctx, s)
}
