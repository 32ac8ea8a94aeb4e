package xmldoc

import (
	"strings"

	"github.com/beevik/etree"
)

// maxPlainAttributes bounds the search for a repeated one.
const maxPlainAttributes = 16

// parsePlain reads the XML that nearly every body is: ASCII elements, attributes and text. It is faster than
// encoding/xml, and refuses nothing. For any other text, well formed or not, it returns nil, and parseAny decides.
// FuzzParse holds the two to the same trees.
func parsePlain(text string) *etree.Element {
	s := scanner{text}
	if !s.declaration() {
		return nil
	}
	document := etree.NewDocument()
	for s.space(); s.skip("<!--"); s.space() { // configuration documents often begin with a comment
		comment, closed := strings.CutSuffix(s.run(inText), "--")
		if !closed || !s.skip(">") || strings.Contains(comment+"-", "--") {
			return nil
		}
		document.CreateComment(comment)
	}
	var open [MaxDepth]string
	for parent, depth := &document.Element, 0; s.skip("<"); {
		switch {
		case depth > 0 && s.skip("/"):
			name := s.name()
			if s.space(); name != open[depth-1] || !s.skip(">") {
				return nil
			}
			parent, depth = parent.Parent(), depth-1
		case depth == MaxDepth:
			return nil
		default:
			name := s.name()
			e := parent.CreateElement(name)
			if name == "" || !s.attributes(e) {
				return nil
			}
			if s.skip(">") {
				open[depth], parent, depth = name, e, depth+1
			} else if !s.skip("/>") {
				return nil
			}
		}
		if depth == 0 {
			if s.space(); s.rest != "" {
				return nil
			}
			return document.Root()
		}
		if !s.text(parent) {
			return nil
		}
	}
	return nil
}

// The classes of characters.
const (
	isSpace = 1 << iota
	startsName
	inName
	inValue
	inText
)

var classes = func() (c [256]uint8) {
	mark := func(class uint8, characters string) {
		for _, b := range []byte(characters) {
			c[b] |= class
		}
	}
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
	mark(startsName|inName|inValue|inText, letters)
	mark(inName|inValue|inText, "0123456789.-")
	mark(inValue|inText, " !#$%()*+,/:;=?@[\\]^`{|}~")
	mark(inText, "\"'\t\r\n")
	mark(isSpace, " \t\r\n")
	return c
}()

type scanner struct{ rest string }

func (s *scanner) run(class uint8) (run string) {
	n := 0
	for n < len(s.rest) && classes[s.rest[n]]&class != 0 {
		n++
	}
	run, s.rest = s.rest[:n], s.rest[n:]
	return run
}

func (s *scanner) at(class uint8) bool { return s.rest != "" && classes[s.rest[0]]&class != 0 }

func (s *scanner) skip(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *scanner) space() bool { return s.run(isSpace) != "" }

// name is empty unless a name stands here, with at most one prefix.
func (s *scanner) name() string {
	from := s.rest
	if !s.at(startsName) {
		return ""
	}
	if s.run(inName); s.skip(":") {
		if !s.at(startsName) {
			return ""
		}
		s.run(inName)
	}
	return from[:len(from)-len(s.rest)]
}

// value reads from the equals sign to the closing quote.
func (s *scanner) value() (value string, ok bool) {
	for _, opening := range [...]string{`="`, `='`} {
		if s.skip(opening) {
			return s.run(inValue), s.skip(opening[1:])
		}
	}
	return "", false
}

func (s *scanner) declaration() bool {
	if !s.skip("<?xml") {
		return true
	}
	for _, want := range [...][3]string{{"version", "1.0", "1.0"}, {"encoding", "UTF-8", "utf-8"}, {"standalone", "yes", "no"}} {
		if s.space(); s.skip(want[0]) {
			if value, ok := s.value(); !ok || value != want[1] && value != want[2] {
				return false
			}
		}
	}
	s.space()
	return s.skip("?>")
}

func (s *scanner) attributes(e *etree.Element) bool {
	for s.space() && s.at(startsName) {
		name := s.name()
		value, ok := s.value()
		before := len(e.Attr)
		if e.CreateAttr(name, value); name == "" || !ok || len(e.Attr) == before || before == maxPlainAttributes {
			return false
		}
	}
	return true
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n") // XML 1.0 2.11

func (s *scanner) text(parent *etree.Element) bool {
	if text := s.run(inText); text != "" {
		if strings.IndexByte(text, '\r') >= 0 {
			text = lineEnds.Replace(text)
		}
		parent.CreateText("").SetData(text) // only SetData marks white space, as etree's reader does
	}
	return s.rest != ""
}
