package template

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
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

// Status selects the status code of a SIP response. The reason phrase follows it, and does not count.
var Status = Selector{
	Field: "status", Samples: []string{"486"},
	Same: func(got, want string) bool { return strings.HasPrefix(got+" ", want+" ") },
	Get:  func(s *Subject) ([]string, error) { return []string{s.SIP.String()}, nil },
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
			v.Params = slices.DeleteFunc(v.Params, func(p sipmsg.Param) bool {
				return sipmsg.Value{Params: []sipmsg.Param{p}}.Has(name)
			})
			return v.String()
		},
	}).AnyCase()
}

// Reason selects the reason phrase of a SIP response.
var Reason = Selector{
	Field: "Reason-Phrase", Same: strings.EqualFold,
	Get: func(s *Subject) ([]string, error) { return []string{s.SIP.Reason}, nil },
	Set: func(s *Subject, values []string) error {
		s.SIP.Reason = strings.Join(values, "")
		return nil
	},
}

// CallID selects that header, whose letter case counts (RFC 3261 20.8) and which is no list.
var CallID = Selector{
	Field: "Call-ID",
	Get:   func(s *Subject) ([]string, error) { return []string{s.SIP.Get("Call-ID")}, nil },
	Set:   Header("Call-ID").Set,
}

// The two halves of CSeq.
var (
	CSeqNumber = Header("CSeq").Narrow("CSeq", word(0)).ComparedBy(SameNumber)
	CSeqMethod = Header("CSeq").Narrow("CSeq method", word(1))
)

// word is a piece of a value whose pieces have white space between them.
func word(n int) Piece {
	return Piece{
		Get: func(value string) (string, bool) {
			words := strings.Fields(value)
			if n >= len(words) {
				return "", false
			}
			return words[n], true
		},
		Set: func(value string, piece *string) string {
			words := strings.Fields(value)
			if n < len(words) {
				words[n] = orEmpty(piece)
			}
			return strings.Join(words, " ")
		},
	}
}

func orEmpty(piece *string) string {
	if piece == nil {
		return ""
	}
	return *piece
}

// Tokens selects each value of a header such as Supported or Accept. Their parameters do not count.
func Tokens(name string) Selector {
	return Header(name).ComparedBy(func(got, want string) bool {
		return strings.EqualFold(sipmsg.ParseValue(got).Main, want)
	})
}

// Further narrows a field to the values after its first.
func (s Selector) Further(field string) Selector {
	return s.subset(field, func(i int, _ string) bool { return i > 0 })
}

// The pieces of the topmost Via.
var (
	ViaTransport = viaPiece("Via transport",
		func(v sipmsg.Via) string { return v.Transport },
		func(v *sipmsg.Via, transport string) { v.Transport = transport })
	ViaHost = viaPiece("Via host",
		func(v sipmsg.Via) string { return v.Host },
		func(v *sipmsg.Via, host string) { v.Host = host })
	ViaPort = viaPiece("Via port",
		func(v sipmsg.Via) string { return portText(int(v.Port)) },
		func(v *sipmsg.Via, port string) { v.Port = portNumber(port) })
	ViaSentBy = viaPiece("Via sent-by", sipmsg.Via.SentBy,
		func(v *sipmsg.Via, sentBy string) { v.Host, v.Port = sentBy, 0 }).ComparedBy(sameSentBy)
	ViaBranch = Header("Via").Param("branch")
)

// viaPiece takes a piece that is empty for one that is absent.
func viaPiece(field string, get func(sipmsg.Via) string, set func(*sipmsg.Via, string)) Selector {
	return Header("Via").Narrow(field, Piece{
		Get: func(value string) (string, bool) {
			v, _ := sipmsg.ParseVia(sipmsg.ParseValue(value))
			return get(v), get(v) != ""
		},
		Set: func(value string, piece *string) string {
			v, _ := sipmsg.ParseVia(sipmsg.ParseValue(value))
			set(&v, orEmpty(piece))
			v.Main = "SIP/2.0/" + v.Transport + " " + v.SentBy()
			return v.String()
		},
	}).AnyCase()
}

// portText is empty for a port that is not given.
func portText(port int) string {
	if port == 0 {
		return ""
	}
	return strconv.Itoa(port)
}

func portNumber(text string) uint16 {
	port, _ := strconv.ParseUint(text, 10, 16)
	return uint16(port)
}

// SameHost compares IP addresses by their value, and names in any letter case.
func SameHost(a, b string) bool {
	x, isAddrA := sipmsg.URI{Host: a}.Addr()
	y, isAddrB := sipmsg.URI{Host: b}.Addr()
	if isAddrA && isAddrB {
		return x == y
	}
	return strings.EqualFold(a, b)
}

const defaultPort = 5060

func sameSentBy(got, want string) bool { return SameVia("SIP/2.0/UDP "+got, "SIP/2.0/UDP "+want) }

// SameVia compares two values of Via, but for what a receiver adds to them (RFC 3261 18.2.1, RFC 3581 4).
func SameVia(got, want string) bool {
	a, errA := sipmsg.ParseVia(sipmsg.ParseValue(got))
	b, errB := sipmsg.ParseVia(sipmsg.ParseValue(want))
	return errA == nil && errB == nil && a.Transport == b.Transport &&
		SameHost(a.Host, b.Host) && cmp.Or(a.Port, defaultPort) == cmp.Or(b.Port, defaultPort) &&
		strings.EqualFold(a.Param("branch"), b.Param("branch"))
}

// Hops selects each value of Route or Record-Route. Of a URI's parameters only lr counts.
func Hops(name string) Selector { return Header(name).ComparedBy(sameHop) }

func sameHop(got, want string) bool {
	a, errA := sipmsg.ParseURI(sipmsg.ParseValue(got).URI())
	b, errB := sipmsg.ParseURI(sipmsg.ParseValue(want).URI())
	if _, isAddr := b.Addr(); isAddr { // a name without a port may resolve to any (RFC 3263 4.2)
		a.Port, b.Port = cmp.Or(a.Port, defaultPort), cmp.Or(b.Port, defaultPort)
	}
	if SameHost(a.Host, b.Host) {
		a.Host = b.Host
	}
	return errA == nil && errB == nil && a == b
}

// Host narrows a header to the host of its first value's URI. It is absent unless that is a SIP URI.
func (s Selector) Host() Selector {
	return s.uriPiece("host",
		func(u sipmsg.URI) string { return u.Host },
		func(u *sipmsg.URI, host string) { u.Host = host }).ComparedBy(SameHost)
}

// Port narrows a header to the port of its first value's URI.
func (s Selector) Port() Selector {
	return s.uriPiece("port",
		func(u sipmsg.URI) string { return portText(u.Port) },
		func(u *sipmsg.URI, port string) { u.Port = int(portNumber(port)) })
}

func (s Selector) uriPiece(name string, get func(sipmsg.URI) string, set func(*sipmsg.URI, string)) Selector {
	return s.URI().Narrow(s.Field+" "+name, Piece{
		Get: func(uri string) (string, bool) {
			u, _ := sipmsg.ParseURI(uri)
			return get(u), get(u) != ""
		},
		Set: func(uri string, piece *string) string {
			u, _ := sipmsg.ParseURI(uri)
			set(&u, orEmpty(piece))
			if u.User != "" {
				u.User += "@"
			}
			return strings.TrimSuffix(u.Scheme+":"+u.User+u.Host+":"+portText(u.Port), ":")
		},
	})
}

// Feature narrows a header to a feature tag of its first value. Its one value is all that the tag lists,
// and is the same as any of those, escaped or not (RFC 3840 9).
func (s Selector) Feature(tag string) Selector {
	feature := s.Param(tag)
	feature.Get = func(subject *Subject) ([]string, error) {
		values, err := s.Get(subject)
		if len(values) == 0 {
			return nil, err
		}
		var listed []string
		for _, p := range sipmsg.ParseValue(values[0]).Params { // clients repeat the tag as well as listing in it
			one := sipmsg.Value{Params: []sipmsg.Param{p}}
			if one.Has(tag) {
				listed = append(listed, one.Param(tag))
			}
		}
		if listed == nil {
			return nil, err
		}
		return []string{strings.Join(listed, ",")}, err
	}
	return feature.ComparedBy(func(got, want string) bool {
		return sipmsg.Value{}.With(tag, got).Lists(tag, want)
	})
}
