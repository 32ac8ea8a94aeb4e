package scenarios

import (
	"context"
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/sipstack"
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
func (s *session) checkConferenceSubscribe(a ss.Arrival, expires string) error {
	t, r := s.checkSubscribe(a, s.SS.SessionURI(), "conference", conference.Type), a.Request
	t.clause = "TS 36.579-6 6.1.3.1.3.3"
	t.header(r, "Expires", expires)
	t.header(r, "P-Preferred-Service", mc.MCVideo.ICSI())
	t.acceptContact(r, requiresICSI(r, mc.MCVideo) || requiresICSI(r, mc.MCPTT), "the ICSI")
	service := mc.MCVideo
	if _, found := a.Parts.Find(mc.MCPTT.InfoType()); found {
		service = mc.MCPTT
	}
	t.parts(r, a.Parts, []string{service.InfoType()})
	s.checkInfo(a, t, service, mcinfo.Info{RequestURI: string(s.peers().GroupA)}, mcinfo.Info{})
	return t.Err()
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
	a, err := s.expectRequest(ctx, "SUBSCRIBE")
	if err != nil {
		return err
	}
	if err := s.checkConferenceSubscribe(a, forEver); err != nil {
		return err
	}
	s.conference = s.SS.Subscribe(a, s.service)
	return s.notifyConference(ctx, nil)
}

func (s *session) notifyConference(ctx context.Context, disconnected []string) error {
	users := []conference.User{
		{ID: s.userA(), Connected: true},
		{ID: string(s.peers().UserB), Connected: !slices.Contains(disconnected, "user_b")},
		{ID: string(s.peers().UserC), Connected: !slices.Contains(disconnected, "user_c")},
	}
	return s.transact(ctx, "sip_response", func(f func(sipstack.Response)) (*sipstack.Outgoing, error) {
		return s.conference.NotifyConference(users, f)
	}, nil)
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
	return s.notifyConference(ctx, p.Disconnected)
}

type conferenceUnsubscription struct{ subscribed }

func (p *conferenceUnsubscription) describe() string { return "The client ends its subscription" }

func (p *conferenceUnsubscription) follow(e *earlier) error {
	defer func() { e.followsConference = false }()
	return p.subscribed.follow(e)
}

func (p *conferenceUnsubscription) run(ctx context.Context, s *session) error {
	a, err := s.expect(ctx, "SUBSCRIBE", sipLane, isRequest("SUBSCRIBE"))
	if err != nil {
		return err
	}
	if err := s.checkConferenceSubscribe(a, "0"); err != nil {
		return err
	}
	// RFC 6665 4.2.1.4 demands a last NOTIFY. The table has none, so its response is not judged.
	_, err = s.SS.Subscribe(a, s.service).NotifyEnd(func(sipstack.Response) {})
	return unsent(err)
}
