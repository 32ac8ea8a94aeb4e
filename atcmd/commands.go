package atcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/clock"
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
		lines, err := m.Command(ctx, "AT"+q.name)
		var refused *ResultError
		if err != nil && !errors.As(err, &refused) {
			return id, err
		}
		for i, line := range lines {
			if prefix(line) != "" {
				_, line, _ = strings.Cut(line, ":")
			}
			lines[i] = strings.Trim(line, `" `)
		}
		*q.field = strings.Join(lines, " ")
	}
	return id, nil
}

// SIM returns the +CPIN code, which is "READY" when no password is due.
func (m *Modem) SIM(ctx context.Context) (string, error) {
	lines, err := m.askSIM(ctx, "AT+CPIN?")
	return parseLast(lines, err, "+CPIN", func(f fields) (string, bool) { return f.text(0), f.text(0) != "" })
}

var imsiFormat = regexp.MustCompile(`^(?:\+CIMI: *)?"?(\d{6,15})"?$`)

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
		if !errors.As(err, &refused) || refused.CME != cmeSIMBusy || time.Now().After(deadline) {
			return lines, err
		}
		if err := (clock.Wall{}).Sleep(ctx, reopenPause); err != nil {
			return nil, err
		}
	}
}

// Radio reports whether +CFUN is at full functionality.
func (m *Modem) Radio(ctx context.Context) (on bool, err error) {
	return query(ctx, m, "AT+CFUN?", func(f fields) (bool, bool) {
		level, ok := f.number(0, 10)
		return level == 1, ok
	})
}

// SetRadio switches the radio with +CFUN. Off is level 4, or level 0 on a handset that refuses 4.
func (m *Modem) SetRadio(ctx context.Context, on bool) error {
	if on {
		return m.set(ctx, cmp.Or(m.options.RadioOn, "AT+CFUN=1"))
	}
	if m.options.RadioOff != "" {
		return m.set(ctx, m.options.RadioOff)
	}
	err := m.set(ctx, "AT+CFUN=4")
	var refused *ResultError
	if errors.As(err, &refused) {
		return m.set(ctx, "AT+CFUN=0")
	}
	return err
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

func parseRegistration(f fields) (Registration, bool) {
	status, ok := f.number(1, 10)
	r := Registration{Status: status}
	cell := 3
	if len(f.text(3)) <= 2 && len(f.text(4)) > 2 { // some modems put a routing area code before the cell
		cell = 4
	}
	tac, hasTAC := f.number(2, 16)
	eci, hasECI := f.number(cell, 16)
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
	return query(ctx, m, "AT+COPS?", func(f fields) (string, bool) { return f.text(2), f.text(2) == "" || f.text(1) == "2" })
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

func parseSignal(f fields) (Signal, bool) {
	rsrq, hasRSRQ := f.number(4, 10)
	rsrp, hasRSRP := f.number(5, 10)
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
		for _, field := range rawFields(line)[1:] {
			for text := range strings.FieldsSeq(strings.Trim(field, `"`)) {
				if addr, ok := parseAddress(text); ok && !addr.IsUnspecified() {
					addresses = append(addresses, addr)
				}
			}
		}
	}
	return addresses, err
}

// parseAddress also reads IPv6 as sixteen dotted decimals, the default of TS 27.007.
func parseAddress(text string) (netip.Addr, bool) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return addr, true
	}
	var octets []byte
	for part := range strings.SplitSeq(text, ".") {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return netip.Addr{}, false
		}
		octets = append(octets, byte(n))
	}
	return netip.AddrFromSlice(octets)
}

// SetTestMode enters or leaves UE test mode with +CATM (TS 27.007 15.2). The command is optional for a UE.
func (m *Modem) SetTestMode(ctx context.Context, on bool) error {
	if on {
		return m.set(ctx, "AT+CATM=1,1")
	}
	return m.set(ctx, "AT+CATM=0")
}

// ResetUTC makes the handset forget the time that it took from GNSS, with +CUTCR (TS 27.007 15.5).
// The command is optional for a UE, and works only in test mode.
func (m *Modem) ResetUTC(ctx context.Context) error { return m.set(ctx, "AT+CUTCR") }

func (m *Modem) set(ctx context.Context, command string) error {
	_, err := m.Command(ctx, command)
	return err
}

// fields are the values of one answer line.
type fields []string

func (f fields) text(i int) string {
	if i >= len(f) {
		return ""
	}
	return strings.Trim(f[i], `" `)
}

func (f fields) number(i, base int) (int, bool) {
	n, err := strconv.ParseUint(f.text(i), base, 31)
	return int(n), err == nil
}

func query[T any](ctx context.Context, m *Modem, command string, parse func(fields) (T, bool)) (T, error) {
	lines, err := m.Command(ctx, command)
	return parseLast(lines, err, parseCommand(command).names[0], parse)
}

// parseLast takes the last line of that name: an unsolicited one of the same form would be older.
func parseLast[T any](lines []string, err error, name string, parse func(fields) (T, bool)) (T, error) {
	var zero T
	if err != nil {
		return zero, err
	}
	for _, line := range slices.Backward(lines) {
		if prefix(line) == name {
			if value, ok := parse(rawFields(line)); ok {
				return value, nil
			}
		}
	}
	return zero, fmt.Errorf("cannot read the answer to %s: %q", name, lines)
}
