package atcmd

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/wire/at"
)

// Identity is what a handset says that it is. A field whose command it refuses is empty.
type Identity struct{ Manufacturer, Model, Firmware, IMEI string }

// Identity asks +CGMI, +CGMM, +CGMR and +CGSN.
func (m *Modem) Identity(ctx context.Context) (Identity, error) {
	var id Identity
	for _, q := range []struct {
		name  string
		field *string
	}{{"+CGMI", &id.Manufacturer}, {"+CGMM", &id.Model}, {"+CGMR", &id.Firmware}, {"+CGSN", &id.IMEI}} {
		var err error
		if *q.field, err = m.identify(ctx, parseCommand("AT"+q.name)); err != nil {
			return id, err
		}
	}
	return id, nil
}

// identify asks again if several lines come, and keeps those that come both times. These answers have no prefix,
// so nothing else tells them from debug output of an unknown form.
func (m *Modem) identify(ctx context.Context, c command) (string, error) {
	lines, err := m.Command(ctx, c.text)
	if err == nil && len(lines) > 1 {
		var again []string
		again, err = m.Command(ctx, c.text)
		lines = slices.DeleteFunc(lines, func(line string) bool { return !slices.Contains(again, line) })
	}
	if isRefusal(err) {
		return "", nil
	}
	for i, line := range lines {
		if c.named(line) {
			_, line, _ = strings.Cut(line, ":")
		}
		lines[i] = strings.Trim(line, `" `)
	}
	return strings.Join(lines, " "), err
}

// SIM returns the +CPIN code, which is "READY" when no password is due.
func (m *Modem) SIM(ctx context.Context) (string, error) {
	lines, err := m.askSIM(ctx, "AT+CPIN?")
	return parseLast(lines, err, "+CPIN", at.SIMCode)
}

var imsiFormat = regexp.MustCompile(`(?i)^(?:\+CIMI *: *)?"?(\d{6,15})"?$`)

// IMSI asks +CIMI.
func (m *Modem) IMSI(ctx context.Context) (string, error) {
	lines, err := m.askSIM(ctx, "AT+CIMI")
	if err != nil {
		return "", err
	}
	for _, line := range lines {
		if match := imsiFormat.FindStringSubmatch(line); match != nil {
			return match[1], nil
		}
	}
	return "", fmt.Errorf("the answer to AT+CIMI holds no IMSI: %q", lines)
}

// askSIM repeats a command while the SIM is busy, as it is for a moment after +CFUN=1.
func (m *Modem) askSIM(ctx context.Context, command string) ([]string, error) {
	deadline := time.Now().Add(m.options.Timeout)
	for {
		lines, err := m.Command(ctx, command)
		var refused *ResultError
		if !errors.As(err, &refused) || refused.CME != at.CMESIMBusy || time.Now().After(deadline) {
			return lines, err
		}
		if err := (clock.Wall{}).Sleep(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

// Registration is the EPS registration of +CEREG, with the serving cell.
type Registration struct {
	Status int // <stat>: 0 not searching, 1 home, 2 searching, 3 denied, 4 unknown, 5 roaming, and so on
	// HasCell is true when the handset is registered and gave TAC and ECI, as it does after AT+CEREG=2.
	HasCell bool
	TAC     uint16
	ECI     uint32
}

// Registered reports a registration with full service, at home or roaming.
func (r Registration) Registered() bool { return slices.Contains([]int{1, 5, 9, 10}, r.Status) }

// Registration asks +CEREG.
func (m *Modem) Registration(ctx context.Context) (Registration, error) {
	return query(ctx, m, "AT+CEREG?", parseRegistration)
}

func parseRegistration(f at.Fields) (Registration, bool) {
	status, ok := f.Number(1, 10)
	r := Registration{Status: status}
	cell := 3
	if len(f.Text(3)) <= 2 && len(f.Text(4)) > 2 { // some modems put a routing area code before the cell
		cell = 4
	}
	tac, hasTAC := f.Number(2, 16)
	eci, hasECI := f.Number(cell, 16)
	if r.Registered() && hasTAC && hasECI && tac < 1<<16 && eci < 1<<28 { // without registration they are stale
		r.HasCell, r.TAC, r.ECI = true, uint16(tac), uint32(eci)
	}
	return r, ok
}

// PLMN returns the MCC and MNC of the serving network as digits, or "" where there is none.
func (m *Modem) PLMN(ctx context.Context) (string, error) {
	if err := m.set(ctx, "AT+COPS=3,2"); err != nil {
		return "", err
	}
	return query(ctx, m, "AT+COPS?", func(f at.Fields) (string, bool) {
		return f.Text(2), f.Text(2) == "" || f.Text(1) == "2"
	})
}

// Signal is the E-UTRA part of +CESQ. Each value is the lower edge of its step.
type Signal struct {
	Known bool
	RSRP  float64 // dBm
	RSRQ  float64 // dB
}

// Signal asks +CESQ.
func (m *Modem) Signal(ctx context.Context) (Signal, error) {
	return query(ctx, m, "AT+CESQ", parseSignal)
}

func parseSignal(f at.Fields) (Signal, bool) {
	rsrq, hasRSRQ := f.Number(4, 10)
	rsrp, hasRSRP := f.Number(5, 10)
	if !hasRSRQ || !hasRSRP || rsrq > 34 || rsrp > 97 {
		return Signal{}, hasRSRQ && hasRSRP
	}
	return Signal{Known: true, RSRP: float64(rsrp) - 141, RSRQ: float64(rsrq)/2 - 20}, true
}

// Addresses returns the IP addresses of every context, from +CGPADDR.
func (m *Modem) Addresses(ctx context.Context) ([]netip.Addr, error) {
	lines, err := m.Command(ctx, "AT+CGPADDR")
	var addresses []netip.Addr
	for _, line := range lines {
		f := at.Split(line)
		addresses = slices.Concat(addresses, f.Addresses(1), f.Addresses(2))
	}
	return addresses, err
}

// ResetUTC makes the handset forget the time that it took from GNSS, with +CUTCR (TS 27.007 15.5).
// The command is optional for a UE, and works only in test mode.
func (m *Modem) ResetUTC(ctx context.Context) error { return m.set(ctx, "AT+CUTCR") }

func (m *Modem) set(ctx context.Context, command string) error {
	_, err := m.Command(ctx, command)
	return err
}

func query[T any](ctx context.Context, m *Modem, command string, parse func(at.Fields) (T, bool)) (T, error) {
	lines, err := m.Command(ctx, command)
	return parseLast(lines, err, parseCommand(command).names[0], parse)
}

// parseLast takes the last line of that name: an unsolicited one of the same form would be older.
func parseLast[T any](lines []string, err error, name string, parse func(at.Fields) (T, bool)) (T, error) {
	var zero T
	if err != nil {
		return zero, err
	}
	for _, line := range slices.Backward(lines) {
		if at.Prefix(line) == name {
			if value, ok := parse(at.Split(line)); ok {
				return value, nil
			}
		}
	}
	return zero, fmt.Errorf("%w to %s: %q", errUnreadable, name, lines)
}
