package template

import (
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// embedded is the request in the URI that has led to a table.
type embedded struct{ *Subject }

func parseEmbedded(s *Subject) (embedded, error) {
	m, err := sipmsg.ParseEmbedded(s.Body())
	return embedded{&Subject{SIP: m, Encryption: s.Encryption, Integrity: s.Integrity}}, err
}

// InURI applies a selector of a SIP message to the headers portion of the URI that has led to a table.
func (s Selector) InURI() Selector {
	field := s
	s.Field += " in the entry"
	s.Get = func(subject *Subject) ([]string, error) {
		request, err := Parsed(subject, parseEmbedded)
		if err != nil {
			return nil, err
		}
		return field.Get(request.Subject)
	}
	s.Set = func(subject *Subject, values []string) error {
		request, err := parseEmbedded(subject)
		if err == nil {
			err = field.Set(request.Subject, values)
		}
		if err == nil {
			subject.SetBody(request.SIP.Embedded())
		}
		return err
	}
	return s
}

// WithoutHeaders narrows a URI to what stands before its headers portion. The field keeps its name.
func (s Selector) WithoutHeaders() Selector {
	return s.Narrow(s.Field, Piece{
		Get: func(uri string) (string, bool) {
			bare, _ := sipmsg.CutHeaders(uri)
			return bare, true
		},
		Set: func(uri string, bare *string) string {
			old, _ := sipmsg.CutHeaders(uri)
			return orEmpty(bare) + uri[len(old):]
		},
	})
}

var referTo = Header("Refer-To").URI()

// The two pieces of a Refer-To that names a session and a method.
var (
	ReferToSession = referTo.Narrow("Refer-To URI", Piece{
		Get: func(uri string) (string, bool) {
			session, _ := sipmsg.CutMethod(uri)
			return session, true
		},
		Set: func(uri string, session *string) string {
			_, method := sipmsg.CutMethod(uri)
			return orEmpty(session) + ";method=" + method
		},
	}).ComparedBy(sipmsg.SameURI)
	ReferToMethod = referTo.Narrow("Refer-To method", Piece{
		Get: func(uri string) (string, bool) {
			_, method := sipmsg.CutMethod(uri)
			return method, method != ""
		},
		Set: func(uri string, method *string) string {
			session, _ := sipmsg.CutMethod(uri)
			if method == nil {
				return session
			}
			return session + ";method=" + *method
		},
	}).Like("CANCEL")
)

// ReasonCode selects that of an Acknowledge (TS 24.380 8.3.3.8).
var ReasonCode = controlField("Reason Code", func(m *tc.Message) **uint16 { return &m.Reason },
	controlDecimal, parseControlNumber)
