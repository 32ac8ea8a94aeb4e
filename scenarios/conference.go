package scenarios

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/ss"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// forEver is the Expires that TS 24.281 gives a subscription or publication.
const forEver = "4294967295"

// checkSubscribe holds the rows of TS 36.579-1 table 5.5.2.14-1 that every event shares.
func (s *session) checkSubscribe(a ss.Arrival, target, event, accept string) table {
	t, r := defaultTable("5.5.2.14"), a.Request
	if a.Subscription == nil {
		t.requestURI(r, target)
		s.checkInitialRequest(a, t, target)
	} else {
		s.checkInDialog(a, t)
	}
	t.contact(a, r)
	t.header(r, "Event", event)
	t.lists(r, "Accept", accept)
	return t
}

// checkConferenceSubscribe is table 6.1.3.1.3.3-6. It prints MCPTT's names, so those pass too.
func (s *session) checkConferenceSubscribe(a ss.Arrival, expires string) table {
	t, r := s.checkSubscribe(a, s.SS.SessionURI(s.service), conference.Event, conference.Type), a.Request
	t.clause = "TS 36.579-6 6.1.3.1.3.3"
	t.header(r, "Expires", expires)
	t.header(r, "P-Preferred-Service", mc.MCVideo.ICSI())
	t.acceptContact(r, requiresICSI(r, mc.MCVideo) || requiresICSI(r, mc.MCPTT), "the ICSI")
	service := mc.MCVideo
	if _, found := a.Parts.Find(mc.MCPTT.InfoType()); found {
		service = mc.MCPTT
	}
	s.checkParts(t, r, a.Parts, []string{service.InfoType()})
	s.checkInfo(a, t, service, mcinfo.Info{RequestURI: string(s.peers().GroupA)}, mcinfo.Info{})
	return t
}

// conferenceSubscription is steps 2 to 5 of procedure 5.3.29.
type conferenceSubscription struct{ checkedInCall }

func (p *conferenceSubscription) describe() string {
	return "The client subscribes to the conference event, and is notified (5.3.29)"
}

func (p *conferenceSubscription) follow(e *earlier) error {
	e.followsConference = true
	return p.inCall.follow(e)
}

func (p *conferenceSubscription) run(ctx context.Context, s *session) error {
	v, err := s.expectServed(ctx, servedRequest{"SUBSCRIBE", conference.Event, ss.Conference, func() *ss.Served {
		return s.subscription(ss.Conference)
	}})
	if err != nil {
		return err
	}
	s.conference = cmp.Or(v.Started, v.Subscription)
	return s.concludeServed(ctx, v, s.checkConferenceSubscribe(v.Arrival, forEver))
}

// subscribed marks a procedure that needs the conference subscription.
type subscribed struct{}

func (subscribed) checks() {}

func (subscribed) follow(e *earlier) error {
	if !e.followsConference {
		return errors.New("there is no subscription; conference_subscription must come first")
	}
	return nil
}

type conferenceNotification struct {
	subscribed
	Disconnected []string `key:"disconnected" choices:"user_b,user_c"`
}

func (p *conferenceNotification) describe() string {
	return "The SS notifies who is in the call; disconnected: " + orNone([]string{strings.Join(p.Disconnected, ", ")})
}

func (p *conferenceNotification) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	n, err := s.conference.NotifyConference([]conference.User{
		{ID: s.userA(), Connected: true},
		{ID: string(s.peers().UserB), Connected: !slices.Contains(p.Disconnected, "user_b")},
		{ID: string(s.peers().UserC), Connected: !slices.Contains(p.Disconnected, "user_c")},
	})
	if err != nil {
		return unsent(err)
	}
	return s.expectNotified(ctx, n)
}

type conferenceUnsubscription struct{ subscribed }

func (p *conferenceUnsubscription) describe() string { return "The client ends its subscription" }

func (p *conferenceUnsubscription) follow(e *earlier) error {
	defer func() { e.followsConference = false }()
	return p.subscribed.follow(e)
}

func (p *conferenceUnsubscription) run(ctx context.Context, s *session) error {
	v, err := s.expectServed(ctx, servedRequest{"SUBSCRIBE", conference.Event, ss.Conference, s.unsubscription})
	if err != nil {
		return err
	}
	var t table
	if v.Subscription != nil && len(v.Request.Body) == 0 {
		t = defaultTable("5.5.2.14")
		s.checkInDialog(v.Arrival, t)
		t.contact(v.Arrival, v.Request)
		t.header(v.Request, "Expires", "0")
		s.Remark("the SUBSCRIBE that ends the subscription has no body, which RFC 6665 4.1.2.3 allows")
	} else {
		t = s.checkConferenceSubscribe(v.Arrival, "0")
	}
	// RFC 6665 4.2.1.4 demands a last NOTIFY. The table has none, so its response is not judged.
	return s.concludeServed(ctx, &ss.Served{Arrival: v.Arrival}, t)
}

// unsubscription returns the SUBSCRIBE that has ended the conference subscription, or nil.
// One outside the dialog counts only once the user may have asked for it, since it could be a fetch.
func (s *session) unsubscription() *ss.Served {
	return s.Inbox.FindServed(func(v *ss.Served) bool {
		inDialog := v.Subscription != nil && v.Subscription == s.conference
		return v.Topic == ss.Conference && v.Ends && (inDialog || !v.At.Before(s.Stimulus()))
	})
}
