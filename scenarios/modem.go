package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/atcmd"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
)

// refused tells a handset that says no from a port that does not work.
func refused(err error) bool {
	var result *atcmd.ResultError
	return errors.As(err, &result)
}

// switchHandset uses the radio switch of the AT port, or else the user.
func (s *session) switchHandset(ctx context.Context, on bool) error {
	if s.Modem == nil {
		return s.act(ctx, mmi.Action(map[bool]mmi.Name{true: mmi.SwitchOn, false: mmi.SwitchOff}[on]))
	}
	err := s.Modem.SetRadio(ctx, on)
	if refused(err) {
		return engine.Inconclusive("the handset refuses to switch its radio: %v", err)
	}
	return err
}

func (s *session) watchModem() {
	if s.Modem == nil {
		return
	}
	s.Watch(func(ctx context.Context) error {
		if _, err := s.Modem.Command(ctx, "AT"); !refused(err) {
			return err
		}
		return nil
	})
}

// diagnose asks the modem what it sees. The result is a sentence with a space before it, or empty.
func (s *session) diagnose(ctx context.Context) string {
	if s.Modem == nil {
		return ""
	}
	sim, err := s.Modem.SIM(ctx)
	if err != nil && !refused(err) {
		return ""
	}
	if err != nil {
		sim = errors.Unwrap(err).Error()
	}
	facts := []string{"SIM " + sim}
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
