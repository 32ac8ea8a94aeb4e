package template

import (
	"net/http"
	"net/url"
	"reflect"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// Subject is what a table is held against: a message, or a body in one.
type Subject struct {
	// One of these is the message, also for a body.
	SIP     *sipmsg.Message
	Control *tc.Message
	HTTP    *HTTPRequest
	// Encryption and Integrity are the keys of its XML. Either may be nil.
	Encryption *xmlenc.Key
	Integrity  *xmlsig.Key

	body   string
	parsed map[reflect.Type]parsed
}

// HTTPRequest is a request with its body read.
type HTTPRequest struct {
	Method string
	URL    *url.URL
	Header http.Header
	Body   []byte
}

type parsed struct {
	value reflect.Value
	err   error
}

// Body is the value of the field that has led to this table. It is empty for a whole message.
func (s *Subject) Body() string { return s.body }

// SetBody is for a Selector's Set.
func (s *Subject) SetBody(text string) { s.body, s.parsed = text, nil }

// Parsed returns what parse makes of a subject. The rows of a table share it, so Get must leave it as it is.
// The type T is the key: give each way of parsing a type of its own.
func Parsed[T any](s *Subject, parse func(*Subject) (T, error)) (T, error) {
	key := reflect.TypeFor[T]()
	p, known := s.parsed[key]
	if !known {
		value, err := parse(s)
		p = parsed{reflect.ValueOf(&value), err}
		if s.parsed == nil {
			s.parsed = map[reflect.Type]parsed{}
		}
		s.parsed[key] = p
	}
	return *p.value.Interface().(*T), p.err
}

// inner returns the subject for a value of one of s's fields.
func (s *Subject) inner(body string) *Subject {
	inner := *s
	inner.SetBody(body)
	return &inner
}
