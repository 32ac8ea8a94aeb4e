package profile

import (
	"fmt"
	"regexp"
	"strings"
)

// Name is a placeholder, written in braces in a command or an answer.
type Name string

// The placeholders of a cell simulator.
const (
	Slot       Name = "slot"
	MCC        Name = "mcc"
	MNC        Name = "mnc"
	MNCDigits  Name = "mnc_digits"
	TAC        Name = "tac"
	TACHex     Name = "tac_hex"
	ECI        Name = "eci"
	ECIHex     Name = "eci_hex"
	ECIBinary  Name = "eci_binary"
	PCI        Name = "pci"
	Band       Name = "band"
	Duplex     Name = "duplex"
	EARFCN     Name = "earfcn"
	Bandwidth  Name = "bandwidth"
	IMSI       Name = "imsi"
	K          Name = "k"
	OPc        Name = "opc"
	Level      Name = "level"
	TotalLevel Name = "total_level"
	FirstPort  Name = "first_port"
	LastPort   Name = "last_port"
)

// The placeholders of a GNSS generator, with Level.
const (
	Latitude  Name = "latitude"
	Longitude Name = "longitude"
	Altitude  Name = "altitude"
	Year      Name = "year"
	Month     Name = "month"
	Day       Name = "day"
	Hour      Name = "hour"
	Minute    Name = "minute"
	Second    Name = "second"
	Speed     Name = "speed"
	Heading   Name = "heading"
)

// Values fill the placeholders. A step that names one with no value, such as OPc, is left out.
type Values map[Name]string

var (
	placeholder = regexp.MustCompile(`\{[^{}]*\}`)
	// plain keeps a value from ending a string, a parameter or a command, and from being a wildcard.
	plain = regexp.MustCompile(`^[0-9A-Za-z.+-]+$`)
)

func nameIn(braces string) Name {
	return Name(strings.ReplaceAll(strings.ToLower(strings.Trim(braces, "{ }")), "-", "_"))
}

func namesIn(text string) []Name {
	var names []Name
	for _, braces := range placeholder.FindAllString(text, -1) {
		names = append(names, nameIn(braces))
	}
	return names
}

func (v Values) check() error {
	for name, value := range v {
		if !plain.MatchString(value) {
			return fmt.Errorf("{%s} would be %.40q, which is not a plain word or number", name, value)
		}
	}
	return nil
}

func (v Values) fill(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(braces string) string { return v[nameIn(braces)] })
}
