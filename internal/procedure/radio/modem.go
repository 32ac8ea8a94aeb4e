package radio

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/atcmd"
	"mcxbench/cells"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/wire/at"
)

// Refused tells a handset that says no from a port that does not work.
func Refused(err error) bool {
	var result *atcmd.ResultError
	return errors.As(err, &result)
}

// SwitchHandset uses the radio switch of the AT port, or else the user.
func SwitchHandset(ctx context.Context, s *procedure.Session, on bool) error {
	defer s.Spend(engine.OnHandset)()
	if on {
		defer func() { s.Air.SwitchedOn, s.Air.ColdStart = s.Clock.Now(), s.Clock.Now() }()
	}
	switch {
	case s.Modem == nil && on:
		return s.Act(ctx, mmi.Action(mmi.SwitchOn))
	case s.Modem == nil:
		return s.Act(ctx, mmi.Action(mmi.SwitchOff))
	}
	err := s.Modem.SetRadio(ctx, on)
	if Refused(err) {
		return engine.Inconclusive("the handset refuses to switch its radio: %v", err)
	}
	return err
}

// WatchModem makes an AT port that stops answering an error of the bench.
func WatchModem(s *procedure.Session) {
	if s.Modem == nil {
		return
	}
	s.Watch(func(ctx context.Context) error {
		if _, err := s.Modem.Command(ctx, "AT"); !Refused(err) {
			return err
		}
		return nil
	})
}

// Diagnose asks the modem what it sees. The result is a sentence with a space before it, or empty.
func Diagnose(ctx context.Context, s *procedure.Session) string {
	if s.Modem == nil {
		return ""
	}
	facts := []string{"it does not say whether its radio is on"}
	switch on, err := s.Modem.Radio(ctx); {
	case errors.Is(err, atcmd.ErrTimeout):
		return ""
	case err == nil && on:
		facts[0] = "radio on"
	case err == nil:
		facts[0] = "its radio is off"
	}
	if sim, err := s.Modem.SIM(ctx); err == nil && sim == at.SIMReady {
		facts = append(facts, "SIM READY")
	} else if err == nil {
		facts = append(facts, at.SIMState(sim))
	} else if Refused(err) {
		facts = append(facts, "SIM "+errors.Unwrap(err).Error())
	}
	if r, err := s.Modem.Registration(ctx); err == nil {
		states := []string{"not searching", "registered", "searching", "registration denied", "status unknown", "registered, roaming", "limited service"}
		facts = append(facts, states[min(r.Status, len(states)-1)])
		if r.HasCell {
			facts = append(facts, fmt.Sprintf("cell 0x%07X", r.ECI))
		}
	}
	if signal, err := s.Modem.Signal(ctx); err == nil && signal.Known {
		facts = append(facts, fmt.Sprintf("RSRP %.0f dBm", signal.RSRP))
	}
	if addresses, err := s.Modem.Addresses(ctx); err == nil {
		facts = append(facts, "addresses "+fmt.Sprint(slices.Compact(addresses)))
	}
	return " The modem says: " + strings.Join(facts, ", ") + "."
}

// AwaitAttach waits for an attach or a tracking area update in the serving cell.
func AwaitAttach(ctx context.Context, s *procedure.Session, what string) error {
	defer s.Spend(engine.OnHandset)()
	limit := s.Settings.Timeouts.Attach
	s.Announce(what, s.Clock.Now().Add(limit))
	err := s.Cells.WaitAttach(ctx, s.Serving, limit)
	if errors.Is(err, cells.ErrNotReached) {
		return engine.Inconclusive("the handset did not register in Cell %d within %v (timeouts.attach).%s %s",
			s.Serving, limit, Diagnose(ctx, s), whyNoAttach(ctx, s))
	}
	return err
}

// whyNoAttach goes by the <stat> of +CEREG. A card that fails authentication may also just go on searching.
func whyNoAttach(ctx context.Context, s *procedure.Session) string {
	const denied = 3
	if s.Modem != nil {
		if r, err := s.Modem.Registration(ctx); err == nil && r.Status == denied {
			return "Check that usim.k and usim.opc are those of the card, and that it may use the cell's PLMN"
		}
	}
	return "Check the RF cable, cells.band and cells.level, and then usim.k and usim.opc"
}
