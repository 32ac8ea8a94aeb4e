package scenarios

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
)

// habit is a user action that many clients do by themselves. The SS serves its request whenever it
// comes, and the step that tests the request judges it afterwards.
type habit struct {
	topic ss.Topic
	done  func(*session) bool
	// mayLackMMI is set where a client that does it by itself may offer its user nothing to press.
	mayLackMMI bool
}

var habits = map[mmi.Name]habit{
	mmi.SubscribeAffiliation:  {ss.Affiliations, func(s *session) bool { return s.subscription(ss.Affiliations) != nil }, true},
	mmi.SubscribeConference:   {ss.Conference, func(s *session) bool { return s.subscription(ss.Conference) != nil }, true},
	mmi.UnsubscribeConference: {ss.Conference, func(s *session) bool { return s.unsubscription() != nil }, false},
	mmi.Affiliate:             {ss.Affiliations, func(s *session) bool { return s.affiliationChange(true) != nil }, false},
	mmi.Deaffiliate:           {ss.Affiliations, func(s *session) bool { return s.affiliationChange(false) != nil }, false},
	mmi.PreEstablish:          {ss.PreEstablished, func(s *session) bool { return s.preEstablishedSession() != nil }, true},
}

// askUnlessDone asks the user for a habit's action. It reports whether the client has done it unasked.
func (s *session) askUnlessDone(ctx context.Context, r mmi.Request) (byItself bool, err error) {
	h := habits[r.Name]
	done := func() bool { return h.done(s) }
	if !s.MMI.Can(r) {
		if _, err := s.Await(ctx, "the client to do it by itself", s.Clock.Now().Add(s.Settings.Timeouts.Response), done); err != nil {
			return false, err
		}
	}
	if done() {
		return true, nil
	}
	r.Seen = s.Inbox.Filled(h.topic)
	err = s.act(ctx, r)
	if errors.Is(err, engine.ErrInconclusive) && done() { // the client was quicker than its user
		return true, nil
	}
	return false, err
}

// subscription returns the SUBSCRIBE that began the client's subscription to its own state or its call, or nil.
func (s *session) subscription(topic ss.Topic) *ss.Served {
	b, _ := s.SS.Binding(s.impu())
	if sub := s.SS.Subscribed(b, topic, s.service); sub != nil {
		return sub.Opening
	}
	return nil
}

// servedRequest is what a step wants of the requests that the SS serves by itself.
type servedRequest struct {
	method, event string
	topic         ss.Topic
	// right returns the request that has done what the step wants, however long ago, or nil.
	right func() *ss.Served
}

// expectServed returns the request for a step to judge. The client may start others of its own at any time,
// so one that is merely of the same kind is taken only when nothing better has come.
func (s *session) expectServed(ctx context.Context, want servedRequest) (*ss.Served, error) {
	since := s.Stimulus()
	alike := func(v *ss.Served) bool {
		ofKind := v.Method() == want.method && v.Request.Value("Event").Main == want.event
		return ofKind && !v.At.Before(since) && (v.Class == ss.Unasked || v.Class == ss.Upkeep)
	}
	refused := func(v *ss.Served) bool {
		return alike(v) && v.Problem != nil && v.Topic == want.topic && v.Service == s.service
	}
	var v *ss.Served
	came := func() bool {
		if v = s.Inbox.FindServed(refused); v == nil {
			v = want.right()
		}
		return v != nil
	}
	limit := s.Settings.Timeouts.Response
	if _, err := s.Await(ctx, want.method, s.Clock.Now().Add(limit), came); err != nil {
		return nil, err
	}
	if v == nil {
		v = s.Inbox.FindServed(func(v *ss.Served) bool { return alike(v) && v.Class == ss.Unasked && v.Service == s.service })
	}
	if v == nil {
		v = s.Inbox.FindServed(func(v *ss.Served) bool { return alike(v) && (v.Topic == want.topic || v.Service == "") })
	}
	if v == nil {
		return nil, s.nothingCame(want.method, limit)
	}
	s.Inbox.Claim(v)
	s.judged = append(s.judged, v)
	if !v.At.Before(since) {
		s.nextMark = v.At
	}
	return v, nil
}

// unjudged returns v, unless a step of this case has had it already.
func (s *session) unjudged(v *ss.Served) *ss.Served {
	if slices.Contains(s.judged, v) {
		return nil
	}
	return v
}

// concludeServed ends the judging of a served request: its table first, since that tells more than the
// refusal of the SS, and then the responses to its notifications.
func (s *session) concludeServed(ctx context.Context, v *ss.Served, t table) error {
	switch {
	case t.Err() != nil:
		return t.Err()
	case v.Problem != nil:
		return engine.Broken("refused: %s", v.Arrival)
	}
	for _, n := range v.Notifications {
		if err := s.expectNotified(ctx, n); err != nil {
			return err
		}
	}
	return nil
}

// expectNotified judges the response to a NOTIFY, which may have come long ago.
func (s *session) expectNotified(ctx context.Context, n *ss.Notification) error {
	deadline := s.Clock.Now().Add(s.Settings.Timeouts.Response)
	if _, err := s.Await(ctx, "the 200 to the NOTIFY", deadline, func() bool { return n.Result() != nil }); err != nil {
		return err
	}
	var response sipstack.Response
	switch r := n.Result(); {
	case r != nil && r.Err != nil:
		return unsent(r.Err)
	case r != nil:
		response = r.Response
	}
	return s.judgeResponse("NOTIFY", "sip_response", response)
}
