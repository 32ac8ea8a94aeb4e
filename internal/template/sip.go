package template

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/wire/sipmsg"
)

// RequestURI selects that of a SIP request.
var RequestURI = Selector{
	Field: "Request-URI", Same: sipmsg.SameURI,
	Get: func(s *Subject) ([]string, error) { return []string{s.SIP.URI}, nil },
	Set: func(s *Subject, values []string) error {
		s.SIP.URI = strings.Join(values, "")
		return nil
	},
}

// Status selects the status code of a SIP response.
var Status = Selector{
	Field: "status", Samples: []string{"486"},
	Get: func(s *Subject) ([]string, error) { return []string{fmt.Sprint(s.SIP.Status)}, nil },
	Set: func(s *Subject, values []string) error {
		_, err := fmt.Sscan(strings.Join(values, ""), &s.SIP.Status)
		return err
	},
}

// Header selects each value of a SIP header, with its parameters. Letter case does not count.
func Header(name string) Selector {
	return Selector{
		Field: name, Same: strings.EqualFold,
		Get: func(s *Subject) (texts []string, _ error) {
			for _, v := range s.SIP.Values(name) {
				texts = append(texts, v.String())
			}
			return texts, nil
		},
		Set: func(s *Subject, values []string) error {
			s.SIP.Remove(name)
			for _, v := range values {
				s.SIP.Add(name, v)
			}
			return nil
		},
	}
}

// Main narrows a header to what stands before the parameters of its first value. The field keeps its name.
func (s Selector) Main() Selector {
	whole := s
	main := s.Narrow(s.Field, Piece{
		Get: func(value string) (string, bool) { return sipmsg.ParseValue(value).Main, true },
		Set: func(value string, main *string) string {
			v := sipmsg.ParseValue(value)
			v.Main = *main
			return v.String()
		},
	}).AnyCase()
	setPiece := main.Set
	main.Set = func(subject *Subject, values []string) error {
		if old, _ := whole.Get(subject); len(old) == 0 || len(values) == 0 {
			return whole.Set(subject, values)
		}
		return setPiece(subject, values)
	}
	return main
}

// URI narrows a header to the URI of its first value.
func (s Selector) URI() Selector {
	return s.Narrow(s.Field+" URI", Piece{
		Get: func(value string) (string, bool) { return sipmsg.ParseValue(value).URI(), true },
		Set: func(value string, uri *string) string {
			v := sipmsg.ParseValue(value)
			if v.Main = "<>"; uri != nil {
				v.Main = "<" + *uri + ">"
			}
			return v.String()
		},
	}).ComparedBy(sipmsg.SameURI)
}

// Param narrows a header to a parameter of its first value, without quotes. Letter case does not count.
func (s Selector) Param(name string) Selector {
	return s.Narrow(s.Field+" "+name, Piece{
		Get: func(value string) (string, bool) {
			v := sipmsg.ParseValue(value)
			return v.Param(name), v.Has(name)
		},
		Set: func(value string, param *string) string {
			v := sipmsg.ParseValue(value)
			if param != nil {
				return v.With(name, *param).String()
			}
			v.Params = slices.DeleteFunc(v.Params, func(p sipmsg.Param) bool { return sipmsg.Value{Params: []sipmsg.Param{p}}.Has(name) })
			return v.String()
		},
	}).AnyCase()
}
