// Package sdp reads and writes session descriptions (RFC 4566). It exists because pion/sdp refuses
// the "udp MCVideo" media line of TS 24.581.
package sdp

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// MaxSize is the limit of a description.
const MaxSize = 16 << 10

// Type is the media type of a description.
const Type = "application/sdp"

// Line is one line, such as {'b', "AS:37"}.
type Line struct {
	Type  byte
	Value string
}

// Section is the lines of the session, or those that follow a media line.
type Section []Line

// Origin is the o= line.
type Origin struct {
	User, ID string
	Version  uint64
	Address  string // with its network and address type: IN IP4 192.0.2.1
}

// Media is a media description.
type Media struct {
	Kind    string
	Port    uint16
	Proto   string
	Formats []string
	Section
}

// Session is a description. Its Section holds what follows o=.
type Session struct {
	Origin Origin
	Section
	Media []Media
}

// Parse takes LF for CRLF, as RFC 4566 5 asks of parsers.
func Parse(data []byte) (*Session, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("SDP of %d bytes is over the limit of %d", len(data), MaxSize)
	}
	s := &Session{}
	lines := strings.Split(strings.Trim(string(data), "\r\n"), "\n")
	for i, text := range lines {
		if err := s.add(i, strings.TrimSuffix(text, "\r")); err != nil {
			return nil, fmt.Errorf("SDP line %d, %.60q: %w", i+1, strings.TrimSpace(text), err)
		}
	}
	if len(lines) < 2 {
		return nil, errors.New("the SDP has no o= line")
	}
	return s, nil
}

func (s *Session) add(index int, text string) (err error) {
	if !isLine(text) {
		return errors.New("want a letter, = and a value")
	}
	line, words := Line{text[0], text[2:]}, strings.Fields(text[2:])
	switch {
	case index == 0 && text != "v=0":
		return errors.New("want v=0")
	case index == 0:
	case index == 1 && (line.Type != 'o' || len(words) != 6):
		return errors.New("want o= with six fields")
	case index == 1:
		s.Origin = Origin{User: words[0], ID: words[1], Address: strings.Join(words[3:], " ")}
		if s.Origin.Version, err = strconv.ParseUint(words[2], 10, 64); err != nil {
			return errors.New("the version is not a number")
		}
	case line.Type == 'm':
		if len(words) < 4 {
			return errors.New("want media, port, protocol and formats")
		}
		first, _, _ := strings.Cut(words[1], "/")
		port, err := strconv.ParseUint(first, 10, 16)
		if err != nil {
			return errors.New("the port is not a number up to 65535")
		}
		s.Media = append(s.Media, Media{Kind: words[0], Port: uint16(port), Proto: words[2], Formats: words[3:]})
	case len(s.Media) > 0:
		last := &s.Media[len(s.Media)-1]
		last.Section = append(last.Section, line)
	default:
		s.Section = append(s.Section, line)
	}
	return nil
}

// Marshal writes the lines in the order in which they stand.
func (s *Session) Marshal() []byte {
	b := fmt.Appendf(nil, "v=0\r\no=%s %s %d %s\r\n", s.Origin.User, s.Origin.ID, s.Origin.Version, s.Origin.Address)
	write := func(section Section) {
		for _, l := range section {
			b = fmt.Appendf(b, "%c=%s\r\n", l.Type, l.Value)
		}
	}
	write(s.Section)
	for _, m := range s.Media {
		b = fmt.Appendf(b, "m=%s %d %s %s\r\n", m.Kind, m.Port, m.Proto, strings.Join(m.Formats, " "))
		write(m.Section)
	}
	return b
}

// Add appends a line.
func (s *Section) Add(kind byte, format string, args ...any) {
	*s = append(*s, Line{kind, fmt.Sprintf(format, args...)})
}

// Get returns the first line of a type.
func (s Section) Get(kind byte) (string, bool) {
	if i := slices.IndexFunc(s, func(l Line) bool { return l.Type == kind }); i >= 0 {
		return s[i].Value, true
	}
	return "", false
}

// Named returns the values of the a= or b= lines that have a name.
func (s Section) Named(kind byte, name string) []string {
	var values []string
	for _, l := range s {
		if own, value, _ := strings.Cut(l.Value, ":"); l.Type == kind && strings.EqualFold(strings.TrimSpace(own), name) {
			values = append(values, strings.TrimSpace(value))
		}
	}
	return values
}

// Address writes an address as o= and c= have it.
func Address(addr netip.Addr) string {
	if addr.Is4() {
		return "IN IP4 " + addr.String()
	}
	return "IN IP6 " + addr.WithZone("").String()
}

// ParseAddress reads what Address writes.
func ParseAddress(text string) (netip.Addr, bool) {
	words := strings.Fields(text)
	if len(words) != 3 || words[0] != "IN" {
		return netip.Addr{}, false
	}
	addr, err := netip.ParseAddr(words[2])
	if addr.Is4() {
		return addr, words[1] == "IP4"
	}
	return addr, err == nil && words[1] == "IP6"
}

// Find returns the first media description of a kind, or nil.
func (s *Session) Find(kind string) *Media {
	if i := slices.IndexFunc(s.Media, func(m Media) bool { return m.Kind == kind }); i >= 0 {
		return &s.Media[i]
	}
	return nil
}

// ControlParameters returns those of the control stream's first format. It is nil if there is no such stream.
func (s *Session) ControlParameters() Parameters {
	m := s.Find("application")
	if m == nil || len(m.Formats) == 0 {
		return nil
	}
	return m.Parameters(m.Formats[0])
}

// Connection returns the c= line that holds for a media description.
func (s *Session) Connection(m *Media) string {
	own, _ := m.Get('c')
	shared, _ := s.Get('c')
	return cmp.Or(own, shared)
}

// forFormat returns what follows the format in its rtpmap or fmtp line.
func (m *Media) forFormat(attribute, format string) string {
	for _, value := range m.Named('a', attribute) {
		if own, rest, _ := strings.Cut(value, " "); own == format {
			return strings.TrimSpace(rest)
		}
	}
	return ""
}

// FormatsOf returns the formats whose rtpmap is an encoding, such as AMR-WB/16000, with one channel.
func (m *Media) FormatsOf(encoding string) []string {
	return slices.DeleteFunc(slices.Clone(m.Formats), func(format string) bool {
		_, err := strconv.ParseUint(format, 10, 7)
		return err != nil || !strings.EqualFold(strings.TrimSuffix(m.forFormat("rtpmap", format), "/1"), encoding)
	})
}

// Parameters are those of an fmtp line, each a name or name=value.
type Parameters []string

// Parameters returns the fmtp of a format. TS 24.581 12.1.2 separates with colons, and clients with semicolons.
func (m *Media) Parameters(format string) Parameters {
	separates := func(r rune) bool { return r == ';' || r == ' ' || r == ':' && m.Kind == "application" }
	return strings.FieldsFunc(m.forFormat("fmtp", format), separates)
}

// Get returns a parameter's value, and whether it is there.
func (p Parameters) Get(name string) (string, bool) {
	for _, parameter := range p {
		if own, value, _ := strings.Cut(parameter, "="); strings.EqualFold(own, name) {
			return value, true
		}
	}
	return "", false
}

// Has reports whether a parameter is there.
func (p Parameters) Has(name string) bool {
	_, found := p.Get(name)
	return found
}

// Is reports whether a parameter has that value.
func (p Parameters) Is(name, want string) bool {
	value, found := p.Get(name)
	return found && value == want
}

func (p Parameters) String() string { return strings.Join(p, ";") }
