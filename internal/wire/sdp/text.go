package sdp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Text is a description as it was written: the lines of the session, and then those of each media description from
// its m= line on. Unlike a Session it may break any rule, so that one fault need not hide the others.
type Text []Section

// Split passes over the lines that are not a letter, = and a value. Parse names them.
func Split(data []byte) (Text, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("SDP of %d bytes is over the limit of %d", len(data), MaxSize)
	}
	t := Text{nil}
	for text := range strings.Lines(string(data)) {
		text = strings.TrimRight(text, "\r\n")
		if !isLine(text) {
			continue
		}
		if text[0] == 'm' {
			t = append(t, nil)
		}
		t[len(t)-1] = append(t[len(t)-1], Line{text[0], text[2:]})
	}
	if len(t) == 1 && len(t[0]) == 0 {
		return nil, errors.New("no line of SDP")
	}
	return t, nil
}

func isLine(text string) bool {
	return len(text) >= 2 && text[1] == '=' && text[0] >= 'a' && text[0] <= 'z' && !strings.ContainsAny(text, "\r\x00")
}

// Marshal writes the lines in the order in which they stand.
func (t Text) Marshal() (b []byte) {
	for _, l := range slices.Concat(t...) {
		b = fmt.Appendf(b, "%c=%s\r\n", l.Type, l.Value)
	}
	return b
}

// Index finds the first media description of a kind, or the session for "". It is -1 if there is none.
func (t Text) Index(kind string) int {
	if kind == "" {
		return 0
	}
	return slices.IndexFunc(t, func(s Section) bool { return s.AsMedia().Kind == kind })
}

// AsMedia reads what it can of a section of a Text, but for the port. The session's has no Kind.
func (s Section) AsMedia() *Media {
	line, _ := s.Get('m')
	words := strings.Fields(line)
	m := &Media{Section: s}
	if len(words) > 0 {
		m.Kind = words[0]
	}
	if len(words) > 2 {
		m.Proto, m.Formats = words[2], words[3:]
	}
	return m
}
