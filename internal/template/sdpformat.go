package template

import (
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/wire/sdp"
)

// SDPFormat is the one format of a media description that a table speaks of.
type SDPFormat struct {
	Section SDPSection
	// Name is the format itself. Where it is empty, the format is the one of the Encoding that has most of the
	// Wanted parameters, each a name or name=value. The earlier ones count for more.
	Name, Encoding string
	Wanted         []string
}

// choose looks among all formats if none has the encoding, so that a wrong a=rtpmap hides no parameter.
func (f SDPFormat) choose(m *sdp.Media) string {
	if f.Name != "" || len(m.Formats) == 0 {
		return f.Name
	}
	formats := m.FormatsOf(f.Encoding)
	if len(formats) == 0 {
		formats = m.Formats[:min(len(m.Formats), maxPayloadTypes)]
	}
	for _, wanted := range f.Wanted {
		name, value, hasValue := strings.Cut(wanted, "=")
		fitting := slices.DeleteFunc(slices.Clone(formats), func(format string) bool {
			p := m.Parameters(format)
			return !p.Has(name) || hasValue && !p.Is(name, value)
		})
		if len(fitting) > 0 {
			formats = fitting
		}
	}
	return formats[0]
}

const maxPayloadTypes = 128

// PayloadType selects the format itself.
func (f SDPFormat) PayloadType() Selector {
	k := f.Section
	return Selector{
		Field: k.field("payload type"), Same: SameNumber,
		Get: func(s *Subject) ([]string, error) {
			section, err := k.read(s)
			return strings.Fields(f.choose(section.AsMedia())), err
		},
		Set: func(s *Subject, values []string) error {
			section, err := k.read(s)
			old, next := f.choose(section.AsMedia()), strings.Join(values, "")
			for _, field := range []Selector{k.Formats(), k.Attribute("rtpmap"), k.Attribute("fmtp")} {
				lines, _ := field.Get(s)
				for i, line := range lines {
					words := strings.Fields(line)
					if at := slices.Index(words, old); at >= 0 {
						lines[i] = strings.Join(slices.Replace(words, at, at+1, next), " ")
					}
				}
				err = errors.Join(err, field.Set(s, lines))
			}
			return err
		},
	}
}

// Flag selects a parameter of a=fmtp that should have no value. It gives the whole of it, as in mc_granted=0.
func (f SDPFormat) Flag(name string) Selector {
	return f.parameter(name, "").AnyCase().Like(name, name+"=0")
}

// Parameter selects the value of a parameter of a=fmtp.
func (f SDPFormat) Parameter(name string) Selector { return f.parameter(name, name+"=") }

func (f SDPFormat) parameter(name, prefix string) Selector {
	is := func(parameter string) bool { return sdp.Parameters{parameter}.Has(name) }
	return Selector{
		Field: name,
		Get: func(s *Subject) (values []string, _ error) {
			section, err := f.Section.read(s)
			m := section.AsMedia()
			for _, p := range m.Parameters(f.choose(m)) {
				if is(p) {
					values = append(values, p[min(len(prefix), len(p)):])
				}
			}
			return values, err
		},
		Set: func(s *Subject, values []string) error {
			section, err := f.Section.read(s)
			if err != nil {
				return err
			}
			m := section.AsMedia()
			format := f.choose(m)
			parameters := slices.DeleteFunc(m.Parameters(format), is)
			for _, v := range values {
				parameters = append(parameters, prefix+v)
			}
			line := f.Section.Attribute("fmtp").Where("", func(v string) bool { return strings.HasPrefix(v+" ", format+" ") })
			return line.Set(s, []string{format + " " + parameters.String()})
		},
	}
}
