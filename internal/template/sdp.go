package template

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/wire/sdp"
)

func sdpOf(s *Subject) (sdp.Text, error) {
	return Parsed(s, func(s *Subject) (sdp.Text, error) { return sdp.Split([]byte(s.Body())) })
}

// SDPWellFormed is the value of SDPText and SDPSyntax for a description that they can read.
const SDPWellFormed = "well-formed"

// SDPText cannot be read if the body is too long, or has no line of SDP at all.
var SDPText = Selector{
	Field: "SDP",
	Get: func(s *Subject) ([]string, error) {
		_, err := sdpOf(s)
		return []string{SDPWellFormed}, err
	},
	Set: func(s *Subject, values []string) error {
		s.SetBody(strings.Join(values, ""))
		return nil
	},
}

// SDPSyntax cannot be read if a line is malformed. The other selectors pass over such a line.
var SDPSyntax = Selector{
	Field: "SDP syntax",
	Get: func(s *Subject) ([]string, error) {
		_, err := sdp.Parse([]byte(s.Body()))
		return []string{SDPWellFormed}, err
	},
	Set: func(s *Subject, lines []string) error {
		s.SetBody(s.Body() + strings.Join(lines, "\r\n") + "\r\n")
		return nil
	},
}

// SDPMedia selects the kind of each media description, in order, as one value.
var SDPMedia = Selector{
	Field: "SDP media", Samples: []string{"video, audio, application"},
	Get: func(s *Subject) ([]string, error) {
		t, err := sdpOf(s)
		if len(t) < 2 {
			return nil, err
		}
		var kinds []string
		for _, section := range t[1:] {
			kinds = append(kinds, section.AsMedia().Kind)
		}
		return []string{strings.Join(kinds, ", ")}, nil
	},
	Set: func(s *Subject, values []string) error {
		t, err := sdpOf(s)
		if err != nil {
			return err
		}
		next := sdp.Text{t[0]}
		for _, kind := range strings.Fields(strings.ReplaceAll(strings.Join(values, " "), ",", " ")) {
			section := sdp.Section{{Type: 'm', Value: kind + " 9 udp 0"}}
			if i := t.Index(kind); i >= 0 {
				section = t[i]
			}
			next = append(next, section)
		}
		s.SetBody(string(next.Marshal()))
		return nil
	},
}

// SDPSection is the first media description of a kind, wherever it stands, or SDPSession.
type SDPSection string

// SDPSession is the lines before the first media description.
const SDPSession SDPSection = ""

func (k SDPSection) field(name string) string {
	if k == SDPSession {
		return name + " of the session"
	}
	return name + " of " + string(k)
}

// read gives a section that is not there no lines.
func (k SDPSection) read(s *Subject) (sdp.Section, error) {
	t, err := sdpOf(s)
	if err != nil || t.Index(string(k)) < 0 {
		return nil, err
	}
	return t[t.Index(string(k))], nil
}

// lines selects what follows the prefix in each line that selected is true of.
func (k SDPSection) lines(field string, kind byte, prefix string, selected func(value string) bool) Selector {
	is := func(l sdp.Line) bool { return l.Type == kind && selected(l.Value) }
	return Selector{
		Field: field,
		Get: func(s *Subject) (values []string, _ error) {
			section, err := k.read(s)
			for _, l := range section {
				switch {
				case !is(l):
				case prefix == "":
					values = append(values, l.Value)
				default:
					_, value, _ := strings.Cut(l.Value, ":")
					values = append(values, strings.TrimSpace(value))
				}
			}
			return values, err
		},
		Set: func(s *Subject, values []string) error {
			t, err := sdpOf(s)
			if err != nil {
				return err
			}
			i := t.Index(string(k))
			if i < 0 {
				return fmt.Errorf("the SDP has no %s", k)
			}
			var lines sdp.Section
			for _, v := range values {
				lines.Add(kind, "%s%s", prefix, v)
			}
			at := slices.IndexFunc(t[i], is)
			if at < 0 {
				at = len(t[i])
			}
			t = slices.Clone(t)
			t[i] = slices.Insert(slices.DeleteFunc(slices.Clone(t[i]), is), at, lines...)
			s.SetBody(string(t.Marshal()))
			return nil
		},
	}
}

// Line selects each line of a type, such as 'i'.
func (k SDPSection) Line(kind byte) Selector {
	return k.lines(k.field(string(kind)+"="), kind, "", func(string) bool { return true })
}

// Attribute selects the value of each a= line of a name.
func (k SDPSection) Attribute(name string) Selector { return k.named('a', name) }

// Bandwidth selects the value of each b= line of a name.
func (k SDPSection) Bandwidth(name string) Selector { return k.named('b', name) }

func (k SDPSection) named(kind byte, name string) Selector {
	return k.lines(k.field(string(kind)+"="+name), kind, name+":", func(value string) bool {
		own, _, _ := strings.Cut(value, ":")
		return strings.EqualFold(strings.TrimSpace(own), name)
	})
}

// orSession falls back on the session's lines where a media description has none of its own (RFC 4566 5).
func orSession(own, session Selector) Selector {
	get := own.Get
	own.Get = func(s *Subject) ([]string, error) {
		values, err := get(s)
		if len(values) == 0 {
			return session.Get(s)
		}
		return values, err
	}
	return own
}

// Connection selects the c= line that holds for the section.
func (k SDPSection) Connection() Selector {
	return orSession(k.Line('c'), SDPSession.Line('c')).ComparedBy(SameSDPAddress).Like("IN IP4 192.0.2.1")
}

// SameSDPAddress compares what c= holds, and the end of o=.
func SameSDPAddress(got, want string) bool {
	a, okA := sdp.ParseAddress(got)
	b, okB := sdp.ParseAddress(want)
	return got == want || okA && okB && a == b
}

var directions = []string{sdp.SendRecv, sdp.SendOnly, sdp.RecvOnly, sdp.Inactive}

// Direction selects the attribute that holds for the section, such as sendrecv.
func (k SDPSection) Direction() Selector {
	isDirection := func(value string) bool {
		name, _, _ := strings.Cut(value, ":")
		return slices.Contains(directions, strings.ToLower(strings.TrimSpace(name)))
	}
	own := k.lines(k.field("direction"), 'a', "", isDirection)
	return orSession(own, SDPSession.lines("", 'a', "", isDirection)).ComparedBy(SameWords).Like("inactive", "sendrecv:1")
}

// SameWords compares values whose words are set apart by any white space.
func SameWords(got, want string) bool { return slices.Equal(strings.Fields(got), strings.Fields(want)) }

// Word narrows a line to one of its words, counted from 0.
func (s Selector) Word(field string, n int) Selector { return s.Narrow(field, wordsBetween(n, n+1)) }

// WordsFrom narrows a line to a word, counted from 0, and all that follow it.
func (s Selector) WordsFrom(field string, n int) Selector {
	return s.Narrow(field, wordsBetween(n, sdp.MaxSize))
}

func wordsBetween(from, to int) Piece {
	return Piece{
		Get: func(value string) (string, bool) {
			words := strings.Fields(value)
			if from >= len(words) {
				return "", false
			}
			return strings.Join(words[from:min(to, len(words))], " "), true
		},
		Set: func(value string, piece *string) string {
			words := strings.Fields(value)
			var next []string
			if piece != nil {
				next = []string{*piece}
			}
			return strings.Join(slices.Replace(words, min(from, len(words)), min(to, len(words)), next...), " ")
		},
	}
}

// Port selects that of the m= line.
func (k SDPSection) Port() Selector { return k.Line('m').Word(k.field("port"), 1).Like("0") }

// Proto selects the transport protocol of the m= line.
func (k SDPSection) Proto() Selector { return k.Line('m').Word(k.field("proto"), 2) }

// Formats selects those of the m= line, as one value.
func (k SDPSection) Formats() Selector { return k.Line('m').WordsFrom(k.field("formats"), 3) }

// Encodings selects the encoding of each a=rtpmap line. It says so of a payload type that the m= line lacks.
func (k SDPSection) Encodings() Selector {
	lines := k.Attribute("rtpmap")
	return Selector{
		Field: lines.Field, Same: strings.EqualFold,
		Get: func(s *Subject) (encodings []string, _ error) {
			section, err := k.read(s)
			formats := section.AsMedia().Formats
			for _, line := range section.Named('a', "rtpmap") {
				format, encoding, _ := strings.Cut(line, " ")
				if !slices.Contains(formats, format) {
					encoding += " for " + format + ", which m= lacks"
				}
				encodings = append(encodings, strings.TrimSpace(encoding))
			}
			return encodings, err
		},
		Set: func(s *Subject, encodings []string) error {
			section, err := k.read(s)
			formats := section.AsMedia().Formats
			if err != nil || len(encodings) > len(formats) {
				return errors.Join(err, fmt.Errorf("m=%s has too few formats", k))
			}
			var values []string
			for i, encoding := range encodings {
				values = append(values, formats[i]+" "+encoding)
			}
			return lines.Set(s, values)
		},
	}
}

// Candidates selects the ICE candidates of a component as SDPCandidate writes them, without foundation and priority
// (RFC 5245 15.1). One that is malformed stays as it came.
func (k SDPSection) Candidates(component int) Selector {
	id := strconv.Itoa(component)
	lines := k.Attribute("candidate").Where(k.field("a=candidate "+id), func(line string) bool {
		words := strings.Fields(line)
		return len(words) > 1 && words[1] == id
	})
	return Selector{
		Field: lines.Field, Same: strings.EqualFold,
		Get: func(s *Subject) ([]string, error) {
			values, err := lines.Get(s)
			for i, line := range values {
				values[i] = shortCandidate(line)
			}
			return values, err
		},
		Set: func(s *Subject, candidates []string) error {
			var values []string
			for _, c := range candidates {
				transport, rest, _ := strings.Cut(c, " ")
				values = append(values, fmt.Sprintf("1 %s %s 1 %s", id, transport, rest))
			}
			return lines.Set(s, values)
		},
	}
}

// SDPCandidate is a value of Candidates.
func SDPCandidate(transport string, at netip.AddrPort, kind string) string {
	return fmt.Sprintf("%s %s %d typ %s", transport, at.Addr(), at.Port(), kind)
}

func shortCandidate(line string) string {
	words := strings.Fields(line)
	if len(words) < 8 || !strings.EqualFold(words[6], "typ") {
		return line
	}
	_, errPriority := strconv.ParseUint(words[3], 10, 32)
	addr, errAddr := netip.ParseAddr(words[4])
	port, errPort := strconv.ParseUint(words[5], 10, 16)
	if errors.Join(errPriority, errAddr, errPort) != nil {
		return line
	}
	return SDPCandidate(words[2], netip.AddrPortFrom(addr, uint16(port)), words[7])
}
