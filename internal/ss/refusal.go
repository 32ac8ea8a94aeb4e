package ss

import (
	"errors"
	"fmt"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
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

func (s *Server) unreadable(body string, err error) *refusal {
	if errors.Is(err, xmlenc.ErrDecrypt) {
		return s.forbid(140, "unable to decrypt XML content", fmt.Errorf("%s: %w", body, err))
	}
	return refuse(400, "Bad Request", "%s: %w", body, err)
}

// forbid is a 403 with a warning text of TS 24.379 4.4.2.
func (s *Server) forbid(code int, text string, cause error) *refusal {
	return refuse(403, "Forbidden", "%w", cause).with("Warning", fmt.Sprintf(`399 %s "%d %s"`, s.settings.MCX.Domain, code, text))
}

func (s *Server) unauthorised(cause error) *refusal {
	return s.forbid(101, "service authorisation failed", cause)
}

func (s *Server) unknownUser(cause error) *refusal {
	return s.forbid(141, "user unknown to the participating function", cause)
}

func (s *Server) deny(in *sipstack.Incoming, r *refusal) {
	s.answer(in, r.status, r.reason, r.headers...)
}
