package location

import (
	"fmt"
	"regexp"
	"strconv"
)

// PLMN is a tPlmnIdentityFormat: three digits of MCC and three of MNC.
type PLMN string

// TAI is a tTrackingAreaIdentityFormat: a PLMN and 16 binary digits.
type TAI string

// ECGI is a tEcgi: a PLMN and 28 binary digits.
type ECGI string

var (
	plmnFormat = regexp.MustCompile(`^\d{6}$`)
	taiFormat  = regexp.MustCompile(`^\d{6}[01]{16}$`)
	ecgiFormat = regexp.MustCompile(`^\d{6}[01]{28}$`)
)

// NewPLMN pads a two-digit MNC with a leading zero. No specification says where the pad goes.
func NewPLMN(mcc, mnc string) PLMN { return PLMN(fmt.Sprintf("%s%03s", mcc, mnc)) }

// TAI names a tracking area of the PLMN.
func (p PLMN) TAI(tac uint16) TAI { return TAI(fmt.Sprintf("%s%016b", p, tac)) }

// ECGI names a cell of the PLMN.
func (p PLMN) ECGI(eci uint32) ECGI { return ECGI(fmt.Sprintf("%s%028b", p, eci)) }

// Readable writes an ECGI as engineers do, such as 001-001 0x0000102.
func (e ECGI) Readable() string {
	if !ecgiFormat.MatchString(string(e)) {
		return strconv.Quote(string(e))
	}
	eci, _ := strconv.ParseUint(string(e[6:]), 2, 28)
	return fmt.Sprintf("%s-%s 0x%07X", e[:3], e[3:6], eci)
}

var readableFormat = regexp.MustCompile(`^(\d{3})-(\d{3}) 0x([0-9A-F]{7})$`)

// ParseReadable undoes Readable. It is false for a text that is no ECGI.
func ParseReadable(text string) (ECGI, bool) {
	parts := readableFormat.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	eci, _ := strconv.ParseUint(parts[3], 16, 28)
	return NewPLMN(parts[1], parts[2]).ECGI(uint32(eci)), true
}
