package atcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/wire/at"
)

// flightModeLimit is how long level 4 may take to show before level 0 is tried.
const flightModeLimit = 5 * time.Second

// Radio reports whether +CFUN is at full functionality.
func (m *Modem) Radio(ctx context.Context) (on bool, err error) {
	return query(ctx, m, "AT+CFUN?", isOne)
}

func isOne(f at.Fields) (one, ok bool) {
	value, ok := f.Number(0, 10)
	return value == 1, ok
}

// SetRadio switches the radio with +CFUN, and reads the state back where the handset can tell it.
// Off is level 4, or level 0 on a handset that refuses or ignores 4. A radio that stays as it was is a *ResultError.
// The port may go and come back meanwhile.
func (m *Modem) SetRadio(ctx context.Context, on bool) error {
	limit := m.options.Timeout
	if on {
		return m.switchRadio(ctx, cmp.Or(m.options.RadioOn, "AT+CFUN=1"), true, limit)
	}
	if m.options.RadioOff != "" {
		return m.switchRadio(ctx, m.options.RadioOff, false, limit)
	}
	err := m.switchRadio(ctx, "AT+CFUN=4", false, min(limit, flightModeLimit))
	if isRefusal(err) {
		return m.switchRadio(ctx, "AT+CFUN=0", false, limit)
	}
	return err
}

func (m *Modem) switchRadio(ctx context.Context, command string, on bool, limit time.Duration) error {
	drops := m.history.drops.Load()
	err := m.set(ctx, command)
	if !parseCommand(command).switchesRadio() { // a maker's own command may leave +CFUN as it is
		return err
	}
	if errors.Is(err, errVanished) {
		switch now, readErr := m.Radio(ctx); {
		case readErr == nil && now == on:
		case readErr == nil || cannotTell(readErr):
			err = m.set(ctx, command)
		default:
			return fmt.Errorf("%w. Then %w", err, readErr)
		}
	}
	if err != nil && !errors.Is(err, errVanished) {
		return err
	}
	switch confirmed, readErr := m.readBack(ctx, "AT+CFUN?", on, limit); {
	case cannotTell(readErr):
		return err
	case readErr != nil:
		return readErr
	case !confirmed && err != nil:
		return fmt.Errorf("%w, and the radio is still %s", err, onOrOff(!on))
	case !confirmed:
		return m.untrueOK(command, "AT+CFUN? says that the radio is still %s after %v", onOrOff(!on), limit)
	}
	m.radioDrops.Add(m.history.drops.Load() - drops)
	return nil
}

// SetTestMode enters or leaves UE test mode with +CATM (TS 27.007 15.2), and reads the state back.
// The command is optional for a UE. A state that stays as it was is a *ResultError.
func (m *Modem) SetTestMode(ctx context.Context, on bool) error {
	command := "AT+CATM=0"
	if on {
		command = "AT+CATM=1,1"
	}
	if err := m.set(ctx, command); err != nil {
		return err
	}
	switch confirmed, err := m.readBack(ctx, "AT+CATM?", on, min(m.options.Timeout, testModeLimit)); {
	case errors.Is(err, errUnreadable) && on: // then its OK to +CUTCR would mean nothing either
		return m.untrueOK(command, "AT+CATM? gives no state, so the handset says OK to commands that it does not know")
	case cannotTell(err):
		return nil
	case err == nil && !confirmed:
		return m.untrueOK(command, "AT+CATM? says that test mode is still %s", onOrOff(!on))
	default:
		return err
	}
}

// testModeLimit is how long test mode may take to show.
const testModeLimit = 2 * time.Second

// readBack asks until a state is as wanted, since some modems say OK first and act afterwards.
func (m *Modem) readBack(ctx context.Context, command string, want bool, limit time.Duration) (bool, error) {
	for deadline := time.Now().Add(limit); ; {
		state, err := query(ctx, m, command, isOne)
		if err != nil || state == want || !time.Now().Before(deadline) {
			return err == nil && state == want, err
		}
		if err := (clock.Wall{}).Sleep(ctx, retryPause); err != nil {
			return false, err
		}
	}
}

// cannotTell is true of a handset that lacks the read form of a command.
func cannotTell(err error) bool { return isRefusal(err) || errors.Is(err, errUnreadable) }

func (m *Modem) untrueOK(command, format string, args ...any) error {
	refusal := &ResultError{Result: "OK, but " + fmt.Sprintf(format, args...), CME: -1}
	return fmt.Errorf("%s on %s: %w", command, m.name, refusal)
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}
