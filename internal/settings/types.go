package settings

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

func match[S ~string](value S, pattern, want string) error {
	if !regexp.MustCompile("^(" + pattern + ")$").MatchString(string(value)) {
		return fmt.Errorf("%.80q is not %s", value, want)
	}
	return nil
}

// MCC is a mobile country code.
type MCC string

// Validate implements userfile.Validator.
func (m MCC) Validate() error { return match(m, `\d{3}`, "three digits, such as 001") }

// MNC is a mobile network code. 01 and 001 are different networks.
type MNC string

// Validate implements userfile.Validator.
func (m MNC) Validate() error { return match(m, `\d{2,3}`, "two or three digits, such as 01") }

// IMSI is a subscriber identity, or empty.
type IMSI string

// Validate implements userfile.Validator.
func (i IMSI) Validate() error { return match(i, `|\d{14,15}`, "an IMSI of 14 or 15 digits") }

// Domain is a DNS name that is written into messages and never resolved.
type Domain string

// Validate implements userfile.Validator.
func (d Domain) Validate() error {
	return match(d, `[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*`, "a domain name, such as ims.example.org")
}

// Route is the RF routing of a CMW500 signalling instance, or empty.
type Route string

// Validate implements userfile.Validator.
func (r Route) Validate() error {
	return match(r, `|\w+(, ?\w+){4}`, "five names with commas, such as SUA1,RF1C,RX1,RF1C,TX1")
}

// RValue is a Resource-Priority value (RFC 4412).
type RValue string

// Validate implements userfile.Validator.
func (r RValue) Validate() error {
	return match(r, `[\w-]+\.[\w-]+`, "a namespace and a priority, such as mcpttp.7")
}

// Resource is a VISA resource string, or empty.
type Resource string

// Validate implements userfile.Validator.
func (r Resource) Validate() error {
	if r == "" {
		return nil
	}
	return instruments.CheckResource(string(r))
}

// URI is an identity. That of an MC user or group may have any scheme, or none; an IMPU is held to SIP by a rule.
type URI string

// Validate implements userfile.Validator.
func (u URI) Validate() error { return mc.CheckID(string(u)) }

// SIPURI is a SIP URI.
type SIPURI string

// Validate implements userfile.Validator.
func (u SIPURI) Validate() error {
	_, err := sipmsg.ParseURI(string(u))
	return err
}

// HTTPURL is the address of a web service, or empty.
type HTTPURL string

// Validate implements userfile.Validator.
func (h HTTPURL) Validate() error {
	u, err := url.Parse(string(h))
	switch {
	case h == "":
	case err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https":
		return errors.New("want an address such as http://influx.example.org:8086")
	case u.User != nil:
		return errors.New("the address holds a password; give user:password as influx.token")
	}
	return nil
}

// Address is an IP address and port.
type Address struct{ netip.AddrPort }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Address) UnmarshalText(text []byte) (err error) {
	if a.AddrPort, err = netip.ParseAddrPort(string(text)); err != nil {
		return fmt.Errorf("%.80q is not an IP address and port, such as 192.0.2.1:5060 or [2001:db8::1]:5060", text)
	}
	return nil
}

// Key128 is a secret of 32 hex digits. Errors never repeat it.
type Key128 [16]byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (k *Key128) UnmarshalText(text []byte) error { return decodeHex(k[:], text) }

// Key256 is a secret of 64 hex digits.
type Key256 [32]byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (k *Key256) UnmarshalText(text []byte) error { return decodeHex(k[:], text) }

// KeyID is a key identifier of 8 hex digits.
type KeyID [4]byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (k *KeyID) UnmarshalText(text []byte) error { return decodeHex(k[:], text) }

func decodeHex(into, text []byte) error {
	digits := strings.TrimPrefix(strings.NewReplacer(" ", "", ":", "").Replace(strings.ToLower(string(text))), "0x")
	if len(digits) != 2*len(into) {
		return fmt.Errorf("want %d hex digits, and there are %d characters", 2*len(into), len(digits))
	}
	if _, err := hex.Decode(into, []byte(digits)); err != nil {
		return errors.New("want only the hex digits 0-9 and a-f")
	}
	return nil
}

// Percent is a fraction that is written with a per cent sign.
type Percent float64

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Percent) UnmarshalText(text []byte) error {
	digits, ok := strings.CutSuffix(string(text), "%")
	n, err := userfile.ParseDecimal(strings.TrimSpace(digits))
	if err != nil {
		return err
	}
	if !ok || n < 0 || n >= 100 {
		return fmt.Errorf("%q is not a percentage under 100 with its sign, such as 10%%", text)
	}
	*p = Percent(n / 100)
	return nil
}

func (p Percent) String() string { return fmt.Sprintf("%.4g %%", float64(p)*100) }

// StartTime is a UTC time. The zero value, written "now", is the time of the PC.
type StartTime struct{ time.Time }

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *StartTime) UnmarshalText(text []byte) (err error) {
	if strings.EqualFold(string(text), "now") {
		t.Time = time.Time{}
		return nil
	}
	if t.Time, err = time.Parse(time.RFC3339, strings.ToUpper(strings.Replace(string(text), " ", "T", 1))); err != nil || t.Year() < 1980 {
		return fmt.Errorf("%.80q is not now, or a time from 1980 on with its zone, such as 2026-01-31T12:00:00Z", text)
	}
	return nil
}
