package procedure

import (
	"context"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

// Subscription returns the SUBSCRIBE that began the client's subscription to its own state or its call, or nil.
func (s *Session) Subscription(topic ss.Topic) *ss.Served {
	return s.SubscriptionAbout(s.UserA(), topic)
}

// SubscriptionAbout is Subscription for the state of any user.
func (s *Session) SubscriptionAbout(user string, topic ss.Topic) *ss.Served {
	b, _ := s.SS.Binding(s.IMPU())
	if sub := s.SS.Subscribed(b, topic, s.Service, user); sub != nil {
		return sub.Opening
	}
	return nil
}

// ServedRequest is what a step wants of the requests that the SS serves by itself.
type ServedRequest struct {
	Method, Event string
	Topic         ss.Topic
	// Right returns the request that has done what the step wants, however long ago, or nil.
	Right func() *ss.Served
}

// ExpectServed returns the request for a step to judge. The client may start others of its own at any time,
// so one that is merely of the same kind is taken only when nothing better has come.
func (s *Session) ExpectServed(ctx context.Context, want ServedRequest) (*ss.Served, error) {
	since := s.Stimulus()
	ofMethod := func(v *ss.Served) bool { return v.Method() == want.Method && !v.At.Before(since) }
	alike := func(v *ss.Served) bool {
		ofKind := ofMethod(v) && strings.EqualFold(v.Request.Value("Event").Main, want.Event)
		return ofKind && (v.Class == ss.Unasked || v.Class == ss.Upkeep)
	}
	refused := func(v *ss.Served) bool {
		return alike(v) && v.Problem != nil && v.Topic == want.Topic && v.Service == s.Service
	}
	var v *ss.Served
	came := func() bool {
		if v = s.Inbox.FindServed(refused); v == nil {
			v = want.Right()
		}
		return v != nil
	}
	due := s.Due()
	if _, err := due.Await(ctx, want.Method, came); err != nil {
		return nil, err
	}
	nextBest := []func(*ss.Served) bool{
		func(v *ss.Served) bool { return alike(v) && v.Class == ss.Unasked && v.Service == s.Service },
		func(v *ss.Served) bool { return alike(v) && (v.Topic == want.Topic || v.Service == "") },
		func(v *ss.Served) bool { return ofMethod(v) && v.Class == ss.Unasked && v.Problem != nil },
		func(v *ss.Served) bool { return ofMethod(v) && v.Class == ss.Stale && v.Topic == want.Topic },
	}
	for _, fits := range nextBest {
		if v == nil {
			v = s.Inbox.FindServed(fits)
		}
	}
	if v == nil {
		if a, came := s.Inbox.Take(isUnreadableSIP); came {
			return nil, engine.Unexpected(a, want.Method)
		}
		return nil, due.Missed(want.Method)
	}
	s.Inbox.Claim(v)
	due.Came(v.At)
	s.step.unjudged = want.Method
	s.judged = append(s.judged, v)
	if !v.At.Before(since) {
		s.NextMark = v.At
	}
	return v, nil
}

// Unjudged returns v, unless a step of this case has had it already.
func (s *Session) Unjudged(v *ss.Served) *ss.Served {
	if slices.Contains(s.judged, v) {
		return nil
	}
	return v
}

// ExpectNotified judges the responses to NOTIFYs, which may have come long ago.
func (s *Session) ExpectNotified(ctx context.Context, notifications ...*ss.Notification) error {
	for _, n := range notifications {
		due := s.Due()
		if _, err := due.Await(ctx, "the 200 to the NOTIFY", func() bool { return n.Result() != nil }); err != nil {
			return err
		}
		response := sipstack.Response{To: &sipstack.Outgoing{Request: &sipmsg.Message{Method: "NOTIFY"}}}
		switch r := n.Result(); {
		case r != nil && r.Err != nil:
			return Unsent(r.Err)
		case r != nil && r.Message != nil:
			response = r.Response
		}
		if err := s.concludeTransaction(Request{}, due, response); err != nil {
			return err
		}
	}
	return nil
}
