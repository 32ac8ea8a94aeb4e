package template

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"mcxbench/internal/security/mikey"
)

// The selectors of this file see a body part with a MIKEY message. They do no SAKKE or ECCSI arithmetic,
// and Set leaves the old signature in place.

func readMIKEY(s *Subject) (*mikey.Message, error) { return mikey.Read(mikey.Unwrap([]byte(s.Body()))) }

func mikeyField(field string, get func(*mikey.Layout) ([]string, error), set func(*mikey.Layout, []string) error) Selector {
	return Selector{
		Field: "MIKEY " + field,
		Get: func(s *Subject) ([]string, error) {
			m, err := Parsed(s, readMIKEY)
			if err != nil {
				return nil, err
			}
			return get(&m.Layout)
		},
		Set: func(s *Subject, values []string) error {
			m, err := readMIKEY(s)
			if err != nil {
				return err
			}
			if err := set(&m.Layout, values); err != nil {
				return err
			}
			s.SetBody(base64.StdEncoding.EncodeToString(m.Marshal()))
			return nil
		},
	}
}

// MIKEYPlace finds the headers, crypto sessions or payloads of a message that have a field.
type MIKEYPlace[T any] func(*mikey.Layout) []*T

// Text selects a field in each of those places. Set can change values, but not their number.
func (place MIKEYPlace[T]) Text(field string, get func(*T) string, set func(*T, string) error) Selector {
	return mikeyField(field,
		func(l *mikey.Layout) (values []string, _ error) {
			for _, item := range place(l) {
				values = append(values, get(item))
			}
			return values, nil
		},
		func(l *mikey.Layout, values []string) error {
			items := place(l)
			if len(items) != len(values) {
				return fmt.Errorf("the message has %s %d times, not %d", field, len(items), len(values))
			}
			var errs []error
			for i, item := range items {
				errs = append(errs, set(item, values[i]))
			}
			return errors.Join(errs...)
		})
}

// Number selects a field that is a number.
func (place MIKEYPlace[T]) Number(field string, at func(*T) *int) Selector {
	return place.Text(field,
		func(item *T) string { return strconv.Itoa(*at(item)) },
		func(item *T, value string) (err error) {
			*at(item), err = strconv.Atoi(value)
			return err
		})
}

// Length selects the number of octets in a field.
func (place MIKEYPlace[T]) Length(field string, at func(*T) *[]byte) Selector {
	return place.Text(field,
		func(item *T) string { return strconv.Itoa(len(*at(item))) },
		func(item *T, value string) error {
			length, err := strconv.ParseUint(value, 10, 8)
			*at(item) = slices.Concat(*at(item), make([]byte, length))[:length]
			return err
		})
}

// The places in a MIKEY message.
var (
	MIKEYHeader MIKEYPlace[mikey.Layout] = func(l *mikey.Layout) []*mikey.Layout { return []*mikey.Layout{l} }

	MIKEYSessions MIKEYPlace[mikey.Session] = func(l *mikey.Layout) (all []*mikey.Session) {
		for i := range l.Sessions {
			all = append(all, &l.Sessions[i])
		}
		return all
	}
)

// MIKEYPayloads finds the payloads of a kind. Roles narrow those of the kind IDR.
func MIKEYPayloads(kind mikey.Kind, roles ...int) MIKEYPlace[mikey.Payload] {
	return func(l *mikey.Layout) (all []*mikey.Payload) {
		for i, p := range l.Payloads {
			if p.Kind == kind && (len(roles) == 0 || slices.Contains(roles, p.Role)) {
				all = append(all, &l.Payloads[i])
			}
		}
		return all
	}
}

// MIKEYType selects the Type of each of those payloads.
func MIKEYType(field string, payloads MIKEYPlace[mikey.Payload]) Selector {
	return payloads.Number(field, func(p *mikey.Payload) *int { return &p.Type })
}

// MIKEYOctets selects the data of each of those payloads, in hexadecimal.
func MIKEYOctets(field string, payloads MIKEYPlace[mikey.Payload]) Selector {
	return payloads.Text(field,
		func(p *mikey.Payload) string { return hex.EncodeToString(p.Data) },
		func(p *mikey.Payload, value string) (err error) {
			p.Data, err = hex.DecodeString(value)
			return err
		})
}

// MIKEYIdentity selects the ID data of each of those payloads: a URI as it is, and a UID in hexadecimal.
func MIKEYIdentity(field string, payloads MIKEYPlace[mikey.Payload]) Selector {
	return payloads.Text(field,
		func(p *mikey.Payload) string {
			if utf8.Valid(p.Data) {
				return string(p.Data)
			}
			return hex.EncodeToString(p.Data)
		},
		func(p *mikey.Payload, value string) error {
			p.Data = []byte(value)
			return nil
		})
}

// MIKEYCSBID selects the CSB ID, in hexadecimal.
var MIKEYCSBID = MIKEYHeader.Text("CSB ID",
	func(l *mikey.Layout) string { return fmt.Sprintf("%08x", l.CSBID) },
	func(l *mikey.Layout, value string) error {
		_, err := fmt.Sscanf(value, "%x", &l.CSBID)
		return err
	})

const sessionDataFormat = "%d with S=%d"

// MIKEYSessionData selects the Session Data Length with the flag that it depends on, as in "4 with S=0".
var MIKEYSessionData = MIKEYSessions.Text("Session Data Length",
	func(s *mikey.Session) string { return fmt.Sprintf(sessionDataFormat, len(s.Data), s.S) },
	func(s *mikey.Session, value string) error {
		var length uint8
		_, err := fmt.Sscanf(value, sessionDataFormat, &length, &s.S)
		s.Data = make([]byte, length)
		return err
	})

// MIKEYChain selects the names of the payloads after HDR. Its row is the one that an unreadable message breaks.
// Set can only leave payloads out.
var MIKEYChain = mikeyField("payloads",
	func(l *mikey.Layout) (names []string, _ error) {
		for _, p := range l.Payloads {
			names = append(names, p.Kind.String())
		}
		return names, nil
	},
	func(l *mikey.Layout, names []string) error {
		l.Payloads = slices.DeleteFunc(l.Payloads, func(p mikey.Payload) bool { return !slices.Contains(names, p.Kind.String()) })
		return nil
	})

// MIKEYEnd selects the name of the last payload, with a count of any octets after it. Set adds octets.
var MIKEYEnd = mikeyField("last payload",
	func(l *mikey.Layout) ([]string, error) {
		last := "HDR"
		if len(l.Payloads) > 0 {
			last = l.Payloads[len(l.Payloads)-1].Kind.String()
		}
		if len(l.Trailing) > 0 {
			last += fmt.Sprintf(", and then %d octets", len(l.Trailing))
		}
		return []string{last}, nil
	},
	func(l *mikey.Layout, values []string) error {
		l.Trailing = []byte(strings.TrimPrefix(strings.Join(values, ""), mikey.PayloadSign.String()))
		return nil
	})

// MIKEYOtherPayloads selects the name of each ID and EXT payload, and of each IDR in none of the known roles.
// Set adds empty ones.
func MIKEYOtherPayloads(knownRoles ...int) Selector {
	isOther := func(p mikey.Payload) bool {
		if p.Kind == mikey.PayloadIDR {
			return !slices.Contains(knownRoles, p.Role)
		}
		return p.Kind == mikey.PayloadID || p.Kind == mikey.PayloadExtension
	}
	return mikeyField("other payloads",
		func(l *mikey.Layout) (names []string, _ error) {
			for _, p := range l.Payloads {
				if isOther(p) {
					names = append(names, p.Kind.String())
				}
			}
			return names, nil
		},
		func(l *mikey.Layout, names []string) error {
			l.Payloads = slices.DeleteFunc(l.Payloads, isOther)
			for _, kind := range []mikey.Kind{mikey.PayloadID, mikey.PayloadIDR, mikey.PayloadExtension} {
				if slices.Contains(names, kind.String()) {
					l.Payloads = slices.Insert(l.Payloads, 0, mikey.Payload{Kind: kind})
				}
			}
			return nil
		})
}

// MIKEYPolicy finds the SP payload that the first crypto session refers to.
var MIKEYPolicy MIKEYPlace[mikey.Payload] = func(l *mikey.Layout) []*mikey.Payload {
	return slices.DeleteFunc(MIKEYPayloads(mikey.PayloadPolicy)(l), func(p *mikey.Payload) bool {
		return len(l.Sessions) == 0 || !slices.Contains(l.Sessions[0].Policies, byte(p.PolicyNumber))
	})
}

// MIKEYPolicyNumber selects the number of that policy. With no value, Set removes every SP payload.
var MIKEYPolicyNumber = func() Selector {
	field := MIKEYPolicy.Number("SP Policy no", func(p *mikey.Payload) *int { return &p.PolicyNumber })
	renumber := field.Set
	field.Set = func(s *Subject, values []string) error {
		if len(values) > 0 {
			return renumber(s, values)
		}
		names, err := MIKEYChain.Get(s)
		if err != nil {
			return err
		}
		return MIKEYChain.Set(s, slices.DeleteFunc(names, func(name string) bool { return name == mikey.PayloadPolicy.String() }))
	}
	return field
}()

// MIKEYPolicyParameter selects the value of a parameter of that policy, as a number.
func MIKEYPolicyParameter(field string, kind int) Selector {
	get := func(l *mikey.Layout) (values []string, _ error) {
		for _, policy := range MIKEYPolicy(l) {
			parameters, err := policy.Parameters()
			if err != nil {
				return nil, err
			}
			for _, p := range parameters {
				if p.Type == kind && len(p.Value) > 0 {
					values = append(values, new(big.Int).SetBytes(p.Value).String())
				}
			}
		}
		return values, nil
	}
	set := func(l *mikey.Layout, values []string) error {
		for _, policy := range MIKEYPolicy(l) {
			parameters, err := policy.Parameters()
			if err != nil {
				return err
			}
			parameters = slices.DeleteFunc(parameters, func(p mikey.Parameter) bool { return p.Type == kind })
			for _, value := range values {
				n, err := strconv.ParseUint(value, 10, 8)
				if err != nil {
					return err
				}
				parameters = append(parameters, mikey.Parameter{Type: kind, Value: []byte{byte(n)}})
			}
			policy.SetParameters(parameters)
		}
		return nil
	}
	return mikeyField(field, get, set)
}
