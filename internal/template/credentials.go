package template

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcxbench/internal/wire/sipmsg"
)

// maxCredentials is the limit of an Authorization header, in bytes.
const maxCredentials = 8 << 10

// digestParams are nil for a message with no Authorization header.
type digestParams map[string]string

// credentialsOf reads the first Authorization header, as the registrar does. Its commas part no values.
func credentialsOf(s *Subject) (digestParams, error) {
	header := s.SIP.Get("Authorization")
	switch {
	case header == "":
		return nil, nil
	case len(header) > maxCredentials:
		return nil, fmt.Errorf("credentials over the limit of %d bytes", maxCredentials)
	}
	return sipmsg.DigestParams(header)
}

// Credentials selects the scheme of a SIP Authorization header. Its row is the one that unreadable credentials break.
var Credentials = Selector{
	Field: "Authorization", Same: strings.EqualFold, Samples: []string{"Basic"},
	Get: func(s *Subject) ([]string, error) {
		params, err := Parsed(s, credentialsOf)
		if params == nil {
			return nil, err
		}
		return strings.Fields(s.SIP.Get("Authorization"))[:1], nil
	},
	Set: func(s *Subject, schemes []string) error {
		_, params, _ := strings.Cut(s.SIP.Get("Authorization"), " ")
		s.SIP.Remove("Authorization")
		for _, scheme := range schemes {
			s.SIP.Add("Authorization", scheme+" "+params)
		}
		return nil
	},
}

// Credential selects a parameter of digest credentials, without its quotes. An empty one is there.
func Credential(name string) Selector {
	return Selector{
		Field: "Authorization " + name,
		Get: func(s *Subject) ([]string, error) {
			params, err := Parsed(s, credentialsOf)
			value, found := params[name]
			if !found {
				return nil, err
			}
			return []string{value}, nil
		},
		Set: func(s *Subject, values []string) error {
			old, err := credentialsOf(s)
			if err != nil {
				return err
			}
			params := digestParams{}
			maps.Copy(params, old)
			delete(params, name)
			if len(values) > 0 {
				params[name] = values[0]
			}
			s.SIP.Set("Authorization", params.String())
			return nil
		},
	}
}

// String quotes all but the three that RFC 3261 25.1 has as tokens.
func (p digestParams) String() string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	var texts []string
	for _, name := range slices.Sorted(maps.Keys(p)) {
		value := p[name]
		if name != "algorithm" && name != "qop" && name != "nc" {
			value = `"` + escape.Replace(value) + `"`
		}
		texts = append(texts, name+"="+value)
	}
	return "Digest " + strings.Join(texts, ", ")
}
