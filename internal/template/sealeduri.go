package template

import (
	"net/url"
	"slices"
	"strings"
)

// sealedURI is an encrypted URI in the pieces of RFC 3261 19.1.1. Each piece has a value for each time that it is there.
type sealedURI map[URIPiece][]string

// URIPiece is a piece of an encrypted URI.
type URIPiece string

// The pieces of an encrypted URI. Its user part is the cipher text, and then the fields.
const (
	URIScheme     URIPiece = "scheme"
	URIPassword   URIPiece = "password"
	URIHost       URIPiece = "host"
	URIPort       URIPiece = "port"
	URIParameters URIPiece = "uri parameters"
	URIHeaders    URIPiece = "headers"
	URIUserFields URIPiece = "user"
	uriCipherText URIPiece = "cipher text"
)

// parseSealedURI takes any text. Its size is limited by that of the XML that it stands in.
func parseSealedURI(text string) sealedURI {
	u := sealedURI{}
	cut := func(text, mark string, piece URIPiece) string {
		before, after, found := strings.Cut(text, mark)
		if found {
			u[piece] = []string{after}
		}
		return before
	}
	rest := strings.TrimSpace(text)
	if scheme, after, found := strings.Cut(rest, ":"); found {
		u[URIScheme], rest = []string{scheme}, after
	}
	if user, after, found := strings.Cut(rest, "@"); found {
		var fields []string
		for field := range strings.SplitSeq(cut(user, ":", URIPassword), ";") {
			if plain, err := url.PathUnescape(field); err == nil {
				field = plain
			}
			fields = append(fields, field)
		}
		u[uriCipherText], u[URIUserFields], rest = fields[:1], fields[1:], after
	}
	rest = cut(rest, "?", URIHeaders)
	rest = cut(rest, ";", URIParameters)
	u[URIHost] = []string{cut(rest, ":", URIPort)}
	return u
}

func (u sealedURI) String() string {
	var text strings.Builder
	write := func(before string, piece URIPiece, after string) {
		for _, value := range u[piece] {
			text.WriteString(before + value + after)
		}
	}
	write("", URIScheme, ":")
	write("", uriCipherText, "")
	write(";", URIUserFields, "")
	write(":", URIPassword, "")
	write("@", URIHost, "")
	write(":", URIPort, "")
	write(";", URIParameters, "")
	write("?", URIHeaders, "")
	return text.String()
}

func sealedURIOf(s *Subject) sealedURI {
	u, _ := Parsed(s, func(s *Subject) (sealedURI, error) { return parseSealedURI(s.Body()), nil })
	return u
}

// SealedURI selects a piece of the encrypted URI that has led to a table.
func SealedURI(piece URIPiece) Selector {
	return Selector{
		Field: "encrypted URI " + string(piece),
		Get:   func(s *Subject) ([]string, error) { return sealedURIOf(s)[piece], nil },
		Set: func(s *Subject, values []string) error {
			u := parseSealedURI(s.Body())
			u[piece] = values
			s.SetBody(u.String())
			return nil
		},
	}
}

// SealedURIField selects the value of a field of its user part, such as iv.
func SealedURIField(name string) Selector {
	prefix := name + "="
	whole := SealedURI(URIUserFields).Where("", func(field string) bool { return strings.HasPrefix(field, prefix) })
	return Selector{
		Field: "encrypted URI " + name,
		Get: func(s *Subject) (values []string, _ error) {
			fields, err := whole.Get(s)
			for _, field := range fields {
				values = append(values, strings.TrimPrefix(field, prefix))
			}
			return values, err
		},
		Set: func(s *Subject, values []string) error {
			var fields []string
			for _, value := range values {
				fields = append(fields, prefix+value)
			}
			return whole.Set(s, fields)
		},
	}
}

// OtherSealedURIFields selects the fields of its user part that have none of the known names.
func OtherSealedURIFields(known ...string) Selector {
	return SealedURI(URIUserFields).Where("encrypted URI other fields", func(field string) bool {
		name, _, _ := strings.Cut(field, "=")
		return !slices.Contains(known, name)
	})
}

// SealedURICipherText selects the start of its user part, for Verifies.
var SealedURICipherText = Selector{
	Field: SealedURI(uriCipherText).Field, Samples: []string{zeroOctets},
	Get: func(s *Subject) (values []string, _ error) {
		iv, err := SealedURIField("iv").Get(s)
		for _, text := range sealedURIOf(s)[uriCipherText] {
			values = append(values, withOutcome(text, s.Encryption.CheckCipherText(strings.Join(iv, ""), text)))
		}
		return values, err
	},
	Set: SealedURI(uriCipherText).Set,
}
