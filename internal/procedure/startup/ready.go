package startup

import (
	"context"

	"mcxbench/internal/mmi"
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

// BeginSwitchedOff switches the handset off, if the bench can, and forgets what the SS knew of it.
func BeginSwitchedOff(ctx context.Context, s *procedure.Session) error {
	return beginSwitchedOff(ctx, s, false)
}

func canSwitch(s *procedure.Session) bool {
	return s.Modem != nil || s.UserCan(mmi.Action(mmi.SwitchOn))
}

// beginSwitchedOff also clears the client, for a case that judges the start-up.
func beginSwitchedOff(ctx context.Context, s *procedure.Session, fresh bool) error {
	if canSwitch(s) {
		if err := radio.SwitchHandset(ctx, s, false); err != nil {
			return err
		}
	}
	if fresh && s.SS.Core != nil {
		s.SS.Core.RenewTags() // so that a client that has kept its documents fetches them again
		if err := clearClient(ctx, s); err != nil {
			return err
		}
	}
	if canSwitch(s) {
		s.SS.Forget(s.IMPU())
		s.Inbox.ForgetServed()
	}
	// A client that stays on may have gone on reporting since the last case.
	if _, stateOf(s).wasRegistered = s.SS.Binding(s.IMPU()); canSwitch(s) || stateOf(s).wasRegistered {
		s.Inbox.Drain()
	}
	watchStartUp(s)
	s.DeferRFOff()
	if s.Air.Unknown {
		return s.SwitchRFOff(ctx)
	}
	return nil
}

// SwitchOn switches the handset on until the postamble, if the bench can.
func SwitchOn(ctx context.Context, s *procedure.Session) error {
	// A program's switch_on may start a client. A person is asked to switch off only before the next case.
	_, byProgram := s.MMI.(mmi.Attendant)
	if s.Modem != nil || canSwitch(s) && byProgram {
		s.DeferOff(func(ctx context.Context) error { return radio.SwitchHandset(ctx, s, false) })
	}
	radio.WatchModem(s)
	if !canSwitch(s) {
		return nil
	}
	return radio.SwitchHandset(ctx, s, true)
}

// Register gives the client timeouts.preamble to register and be authorised, and configures its location reporting.
func Register(ctx context.Context, s *procedure.Session) error {
	stateOf(s).deadline = s.Clock.Now().Add(s.Settings.Timeouts.Preamble)
	return register(ctx, s)
}

// startAir puts the cells and the satellites on the air, side by side, and switches the handset on.
func (p *Preamble) startAir(ctx context.Context, s *procedure.Session) (err error) {
	if s.Cells == nil {
		err = gnss.Start(ctx, s)
	} else {
		err = radio.StartCells(ctx, s, p.Neighbours, func() error { return gnss.Start(ctx, s) })
	}
	if err != nil {
		return err
	}
	gnss.Watch(s)
	radio.WatchCells(s)
	if gnss.WantsEarlyReset(s) {
		return p.switchOnOutOfCoverage(ctx, s)
	}
	return SwitchOn(ctx, s)
}

// switchOnOutOfCoverage lets the handset hear the cells only after its reset.
func (p *Preamble) switchOnOutOfCoverage(ctx context.Context, s *procedure.Session) error {
	if err := radio.SilenceCells(ctx, s); err != nil {
		return err
	}
	if err := SwitchOn(ctx, s); err != nil {
		return err
	}
	if err := gnss.ResetEarly(ctx, s); err != nil {
		return err
	}
	return radio.StartCells(ctx, s, p.Neighbours, nil)
}
