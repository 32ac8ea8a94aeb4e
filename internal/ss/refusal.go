package ss

import (
	"errors"
	"fmt"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// refusal is a problem with a request, and the response that says so.
type refusal struct {
	status  int
	reason  string
	headers []sipmsg.Header
	cause   error
}

func refuse(status int, reason, format string, args ...any) *refusal {
	return &refusal{status: status, reason: reason, cause: fmt.Errorf(format, args...)}
}

func (r *refusal) with(name, value string) *refusal {
	r.headers = append(r.headers, sipmsg.Header{Name: name, Value: value})
	return r
}

func (r *refusal) Unwrap() error { return r.cause }

func (r *refusal) Error() string { return fmt.Sprintf("%v; answered %d", r.cause, r.status) }

// errDone means that a request has been dealt with, and that no case need hear of it.
var errDone = &refusal{}

func noDialog(cause error) *refusal {
	return refuse(481, "Call/Transaction Does Not Exist", "%w", cause)
}

func noSubscription() *refusal { return noDialog(fmt.Errorf("%w its subscription", errGone)) }

func noServer(m *sipmsg.Message) *refusal {
	return refuse(404, "Not Found", "it is for %.100q, which is no server's identity", m.URI)
}

// badEvent is RFC 6665 8.3.2.
func badEvent(cause error) *refusal {
	return refuse(489, "Bad Event", "%w", cause).with("Allow-Events", "reg, presence, conference, poc-settings, xcap-diff")
}

func (s *Server) unreadable(body string, err error) *refusal {
	if errors.Is(err, xmlenc.ErrDecrypt) {
		return s.forbid(140, "unable to decrypt XML content", fmt.Errorf("%s: %w", body, err))
	}
	return refuse(400, "Bad Request", "%s: %w", body, err)
}

// forbid is a 403 with a warning text of TS 24.379 4.4.2.
func (s *Server) forbid(code int, text string, cause error) *refusal {
	return s.warn(refuse(403, "Forbidden", "%w", cause), code, text)
}

func (s *Server) warn(r *refusal, code int, text string) *refusal {
	return r.with("Warning", fmt.Sprintf(`399 %s "%d %s"`, s.settings.MCX.Domain, code, text))
}

// notAuthorised is the 404 of TS 24.379 7.3.4, after which a client asks for authorisation again. service may be empty.
func (s *Server) notAuthorised(service mc.Service) *refusal {
	r := refuse(404, "Not Found", "%w", errNotAuthorised)
	if service != "" {
		r.cause = fmt.Errorf("%w for %s", r.cause, service.Name())
	}
	return s.warn(r, 141, userUnknown)
}

func (s *Server) unauthorised(cause error) *refusal {
	return s.forbid(101, "service authorisation failed", cause)
}

const userUnknown = "user unknown to the participating function"

func (s *Server) unknownUser(cause error) *refusal {
	return s.forbid(141, userUnknown, cause)
}

func (s *Server) deny(in *sipstack.Incoming, r *refusal) {
	s.answer(in, r.status, r.reason, r.headers...)
}
