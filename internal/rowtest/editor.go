package rowtest

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// ordinal names a message of the handset in a way that holds in the next run too: it is the nth of its kind.
type ordinal struct {
	kind string
	n    int
}

// sent is a message of the handset. Its identity tells it from the others of its kind in one run.
type sent struct {
	ordinal
	identity string
}

// describe returns the kind and the identity of a message. Control messages have no identity.
func describe(s *template.Subject) (kind, identity string) {
	switch m := s.SIP; {
	case m != nil:
		_, method, _ := m.CSeq()
		return fmt.Sprint(m.Status, method, m.URI, m.Get("Event")), m.Get("Call-ID") + m.Get("CSeq")
	case s.HTTP != nil:
		return "HTTP", s.HTTP.Method + s.HTTP.URL.Path
	}
	return s.Control.Type.String(), ""
}

// editor is the handset.Editor of one run. It counts the handset's messages, and edits one of them.
type editor struct {
	target ordinal
	edit   template.Edit // nil in a clean run

	mu     sync.Mutex
	sent   []sent
	judged []ordinal // of the messages that have no identity
	edited bool
	err    error
}

func (e *editor) SIP(m *sipmsg.Message, encryption *xmlenc.Key, integrity *xmlsig.Key) {
	e.take(&template.Subject{SIP: m, Encryption: encryption, Integrity: integrity})
}

func (e *editor) Control(m *tc.Message) { e.take(&template.Subject{Control: m}) }

func (e *editor) HTTP(r *http.Request, body []byte) []byte {
	request := &template.HTTPRequest{Method: r.Method, URL: r.URL, Header: r.Header, Body: body}
	e.take(&template.Subject{HTTP: request})
	r.Method, r.URL = request.Method, request.URL
	return request.Body
}

func (e *editor) take(s *template.Subject) {
	e.mu.Lock()
	defer e.mu.Unlock()
	kind, identity := describe(s)
	next := sent{ordinal{kind, 0}, identity}
	for _, before := range e.sent {
		if before.kind == kind {
			next.n++
		}
	}
	e.sent = append(e.sent, next)
	if e.edit != nil && next.ordinal == e.target {
		e.edited, e.err = true, e.edit(s)
	}
}

// ordinalOf finds a message that the bench has judged among those that were sent. It is the zero value if there is none.
func (e *editor) ordinalOf(s *template.Subject) ordinal {
	e.mu.Lock()
	defer e.mu.Unlock()
	kind, identity := describe(s)
	for _, m := range e.sent {
		if m.kind == kind && m.identity == identity && (identity != "" || !slices.Contains(e.judged, m.ordinal)) {
			e.judged = append(e.judged, m.ordinal)
			return m.ordinal
		}
	}
	return ordinal{}
}

func (e *editor) failure() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.edited {
		return errors.New("the handset did not send the message")
	}
	return e.err
}
