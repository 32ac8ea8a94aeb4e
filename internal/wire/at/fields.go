// Package at reads the lines that a modem sends: the values and codes of 3GPP TS 27.007, in the spellings
// that real modems use.
package at

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var linePrefix = regexp.MustCompile(`^([+^$%#*!@][A-Za-z][A-Za-z0-9_ ]*?) *(:|$)`)

// Prefix returns the name with which a line begins, such as "+CEREG", in capitals. A bare line has none.
func Prefix(line string) string {
	if m := linePrefix.FindStringSubmatch(line); m != nil {
		return strings.ToUpper(m[1])
	}
	return ""
}

// Fields are the values of one line, with their quotes. There is at least one.
type Fields []string

// Split cuts what follows the prefix at the commas outside quotes.
func Split(line string) Fields {
	_, rest, _ := strings.Cut(line, ":")
	var values Fields
	quoted, start := false, 0
	for i, c := range rest + "," {
		if c == '"' {
			quoted = !quoted
		}
		if c == ',' && (!quoted || i == len(rest)) {
			values, start = append(values, strings.TrimSpace(rest[start:i])), i+1
		}
	}
	return values
}

// Text is a value without its quotes. It is empty where the line ends before it.
func (f Fields) Text(i int) string {
	if i >= len(f) {
		return ""
	}
	return strings.Trim(f[i], `" `)
}

// Number reads a value that has no sign.
func (f Fields) Number(i, base int) (int, bool) {
	n, err := strconv.ParseUint(f.Text(i), base, 31)
	return int(n), err == nil
}

// Addresses returns the IP addresses in one value, without masks and without 0.0.0.0 or ::, which mean none.
func (f Fields) Addresses(i int) []netip.Addr {
	var addresses []netip.Addr
	separates := func(r rune) bool { return r == '"' || r == ',' || unicode.IsSpace(r) }
	for text := range strings.FieldsFuncSeq(f.Text(i), separates) {
		if addr, ok := parseAddress(text); ok && !addr.IsUnspecified() && !isMask(addr) {
			addresses = append(addresses, addr)
		}
	}
	return addresses
}

// IsMask reports whether a value is a subnet mask alone.
func (f Fields) IsMask(i int) bool {
	addr, ok := parseAddress(f.Text(i))
	return ok && isMask(addr)
}

// isMask relies on no host's address beginning with 255, in either version.
func isMask(addr netip.Addr) bool { return addr.AsSlice()[0] == 0xff }

// parseAddress also reads the default form of TS 27.007: dotted decimals for IPv6 too, and a mask joined on.
func parseAddress(text string) (netip.Addr, bool) {
	text, _, _ = strings.Cut(text, "/") // +CGPIAF can ask for a prefix length
	if addr, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil {
		return addr.WithZone(""), true
	}
	var octets []byte
	for part := range strings.SplitSeq(text, ".") {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return netip.Addr{}, false
		}
		octets = append(octets, byte(n))
	}
	if len(octets) == 2*4 || len(octets) == 2*16 {
		octets = octets[:len(octets)/2]
	}
	return netip.AddrFromSlice(octets)
}
