package template

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// OptionalPart follows the type of a part that its sender lets a receiver ignore (RFC 5621 8.2).
const OptionalPart = ";handling=optional"

func partsOf(s *Subject) (sipmsg.Parts, error) {
	return Parsed(s, func(s *Subject) (sipmsg.Parts, error) { return s.SIP.Parts() })
}

// BodyLength selects the number of octets in the body of a SIP message.
var BodyLength = Selector{
	Field: "body length", Same: SameNumber,
	Get: func(s *Subject) ([]string, error) { return []string{fmt.Sprint(len(s.SIP.Body))}, nil },
	Set: func(s *Subject, values []string) error {
		var length int
		_, err := fmt.Sscan(strings.Join(values, ""), &length)
		s.SIP.SetBody(sipmsg.Part{Type: "text/plain", Content: []byte(strings.Repeat("x", length))})
		return err
	},
}

// ContentType selects the media type of the whole body.
var ContentType = Selector{
	Field: "Content-Type", Same: strings.EqualFold,
	Get: Header("Content-Type").Main().Get,
	Set: func(s *Subject, values []string) error {
		parts, err := s.SIP.Parts()
		if err != nil {
			return err
		}
		if len(values) > 0 && strings.HasPrefix(values[0], "multipart/") {
			s.SIP.SetParts(parts...) // so that the body can still be read
		}
		return Header("Content-Type").Main().Set(s, values)
	},
	Samples: []string{"multipart/related"},
}

// AllParts selects the number of parts in the body, or why it cannot be read.
var AllParts = partCount("body parts", func(string) bool { return true }, sipmsg.Part{Type: "text/plain"}).Like("0")

// PartCount selects the number of body parts that have the media type of example, or one of the others.
// Set adds copies of example to a message that has none.
func PartCount(field string, example sipmsg.Part, others ...string) Selector {
	selected := func(t string) bool { return t == example.Type || slices.Contains(others, t) }
	return partCount(field, selected, example).Like("2")
}

func partCount(field string, selected func(mediaType string) bool, example sipmsg.Part) Selector {
	types := partTypes(field, selected)
	return Selector{
		Field: field, Same: SameNumber,
		Get: func(s *Subject) ([]string, error) {
			found, err := types.Get(s)
			return []string{strconv.Itoa(len(found))}, err
		},
		Set: func(s *Subject, values []string) error {
			count, err := strconv.ParseUint(strings.Join(values, ""), 10, 8)
			if err != nil {
				return err
			}
			return replaceParts(s, selected, int(count), func(_ int, p *sipmsg.Part) {
				if p.Type == "" {
					p.Type, p.Content = example.Type, example.Content
				}
			})
		},
	}
}

// Part selects the media type of each body part that has it. It is for the row that says whether the part is there.
func Part(mediaType string) Selector {
	return partTypes("part "+mediaType, func(t string) bool { return t == mediaType }).Like(mediaType)
}

// OtherParts selects the media type of each body part that has none of the known ones. OptionalPart may follow it.
func OtherParts(known ...string) Selector {
	return partTypes("other parts", func(t string) bool { return !slices.Contains(known, t) }).Like("text/plain")
}

func partTypes(field string, selected func(mediaType string) bool) Selector {
	return Selector{
		Field: field,
		Same:  func(got, want string) bool { return strings.TrimSuffix(got, OptionalPart) == want },
		Get: func(s *Subject) (types []string, _ error) {
			parts, err := partsOf(s)
			for _, p := range parts {
				switch {
				case !selected(p.Type):
				case p.Handling == "optional":
					types = append(types, p.Type+OptionalPart)
				default:
					types = append(types, p.Type)
				}
			}
			return types, err
		},
		Set: func(s *Subject, types []string) error {
			return replaceParts(s, selected, len(types), func(i int, p *sipmsg.Part) {
				var optional bool
				if p.Type, optional = strings.CutSuffix(types[i], OptionalPart); optional {
					p.Handling = "optional"
				}
			})
		},
	}
}

// Content selects the content of each body part of a media type. It is for a Body row.
func Content(mediaType string) Selector {
	return partField("content of "+mediaType, mediaType,
		func(p sipmsg.Part) string { return string(p.Content) },
		func(p *sipmsg.Part, content string) { p.Content = []byte(content) })
}

// ContentID selects the Content-ID of each body part of a media type. It is empty for a part that has none.
func ContentID(mediaType string) Selector {
	s := partField("Content-ID of "+mediaType, mediaType,
		func(p sipmsg.Part) string { return p.ID },
		func(p *sipmsg.Part, id string) { p.ID = id })
	setEach := s.Set
	s.Set = func(subject *Subject, ids []string) error {
		if len(ids) == 0 {
			ids = []string{""} // the part stays
		}
		return setEach(subject, ids)
	}
	return s
}

func partField(field, mediaType string, get func(sipmsg.Part) string, set func(*sipmsg.Part, string)) Selector {
	return Selector{
		Field: field,
		Get: func(s *Subject) (values []string, _ error) {
			parts, err := partsOf(s)
			for _, p := range parts {
				if p.Type == mediaType {
					values = append(values, get(p))
				}
			}
			return values, err
		},
		Set: func(s *Subject, values []string) error {
			return replaceParts(s, func(t string) bool { return t == mediaType }, len(values), func(i int, p *sipmsg.Part) {
				p.Type = mediaType
				set(p, values[i])
			})
		},
	}
}

// replaceParts leaves count parts where the selected ones were, and calls fill for each. A new part is a copy of the
// one before it. The body is signed again, unless the signature itself is selected.
func replaceParts(s *Subject, selected func(mediaType string) bool, count int, fill func(int, *sipmsg.Part)) error {
	old, err := s.SIP.Parts()
	if err != nil {
		return err
	}
	var parts sipmsg.Parts
	last, filled := sipmsg.Part{Content: []byte("<x/>")}, 0
	for _, p := range old {
		if selected(p.Type) {
			if filled == count {
				continue
			}
			fill(filled, &p)
			last, filled = p, filled+1
		}
		parts = append(parts, p)
	}
	for ; filled < count; filled++ {
		last.ID = fmt.Sprintf("<added%d@edit.example>", filled)
		fill(filled, &last)
		parts = append(parts, last)
	}
	if !selected(mc.SignedType) {
		sign(parts, s.Integrity)
	}
	s.parsed = nil
	switch {
	case len(parts) == 0:
		s.SIP.Remove("Content-Type")
		s.SIP.Body = nil
	case len(parts) == 1 && !strings.HasPrefix(strings.ToLower(s.SIP.Get("Content-Type")), "multipart/"):
		s.SIP.SetBody(parts[0])
	default:
		s.SIP.SetParts(parts...)
	}
	return nil
}

// sign renews the signature part, if there is one.
func sign(parts sipmsg.Parts, key *xmlsig.Key) {
	i := slices.IndexFunc(parts, func(p sipmsg.Part) bool { return p.Type == mc.SignedType })
	if i < 0 || key == nil {
		return
	}
	var signed []xmlsig.Part
	for _, p := range parts {
		if strings.HasSuffix(p.Type, "+xml") && p.Type != mc.SignedType && p.ID != "" {
			signed = append(signed, xmlsig.Part{ID: p.ID, Content: p.Content})
		}
	}
	parts[i].Content = key.Sign(signed...)
}
