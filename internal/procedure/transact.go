package procedure

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

// Unsent says who is to blame for a message that could not be sent.
func Unsent(err error) error {
	switch {
	case errors.Is(err, ss.ErrUnregistered) || errors.Is(err, ss.ErrUnsubscribed) || errors.Is(err, ss.ErrSessionEnded):
		return engine.Inconclusive("%v", err)
	case errors.Is(err, ss.ErrNotAccepted) || errors.Is(err, ss.ErrNoDialog):
		return engine.Broken("%v", err)
	case errors.Is(err, sipstack.ErrUnreachable):
		return engine.Silent("the client takes %v; set ims.transport to auto or udp if it has no TCP", err)
	}
	return err
}

// Request is one that the SS sends. INVITE is not among them.
type Request struct {
	Send func(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error)
	// Timing names the measurement of its response time. The default is sip_response.
	Timing string
	// About, which may be empty, tells it from others of its method, as in "with the location configuration".
	About string
	// Refusal, unless nil, is the table of the response that it must get in place of a 200.
	Refusal *template.Table
	// Aside is set where the step's window is for another message.
	Aside bool
	// GiveUp, which may be nil, is tested at each change and ends the wait early.
	GiveUp func() bool
}

// Transact sends a request and judges its response.
func (s *Session) Transact(ctx context.Context, r Request) error {
	var response atomic.Pointer[sipstack.Response]
	out, err := r.Send(func(next sipstack.Response) {
		if next.Message == nil || next.Message.Status >= 200 {
			response.Store(&next)
			s.Inbox.Changes.Raise()
		}
	})
	if err != nil {
		return Unsent(err)
	}
	defer out.Abandon()
	due := s.usualDue()
	if !r.Aside {
		due = s.Due()
	}
	ended := func() bool { return response.Load() != nil || r.GiveUp != nil && r.GiveUp() }
	if _, err := due.Await(ctx, "the 200 to the "+out.Request.Method, ended); err != nil {
		return err
	}
	return s.concludeTransaction(r, due, *cmp.Or(response.Load(), &sipstack.Response{To: out}))
}

// concludeTransaction judges a response. Its Message is nil if none came.
func (s *Session) concludeTransaction(r Request, due *Due, response sipstack.Response) error {
	request := response.To.Request
	name := "response to the " + request.Method
	if response.Message == nil {
		if a, came := s.Inbox.Take(isUnreadableSIP); came {
			return engine.Unexpected(a, "the 200 to the "+request.Method)
		}
		return due.silence(name)
	}
	if !response.At.Before(s.Stimulus()) {
		s.NextMark = response.At
	}
	due.Came(response.At)
	s.Record.Measure(cmp.Or(r.Timing, "sip_response"), response.At.Sub(response.To.SentAt))

	m := s.SIPMessage(ss.Arrival{At: response.At, Request: request, Response: response.Message}, defaults.OK(s.Service))
	m.Table = cmp.Or(r.Refusal, m.Table)
	if r.About != "" {
		m.Name += " " + r.About
	}
	switch step := s.Current(); {
	case response.Message.Status >= 300:
		m.Slips = nil
	case len(step.Purposes) == 0 && m.Slips == nil && !request.Value("To").Has("tag"):
		m.Slips = onlyToTag // such a request makes no dialog, so the tag is never used
	}
	return s.Judge(m)
}

func isUnreadableSIP(a ss.Arrival) bool { return a.Request == nil && !a.OnControl }

func onlyToTag(broken []template.Result) bool {
	return !slices.ContainsFunc(broken, func(r template.Result) bool { return r.Field != defaults.ToTag.Field })
}
