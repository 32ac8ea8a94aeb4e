package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
)

const (
	simpleFilterType = "application/simple-filter+xml"
	// nilUUID stands for a client that has not given its ID, as one with a preshared key need not.
	nilUUID = "urn:uuid:00000000-0000-0000-0000-000000000000"
)

// affiliationSubscription is procedure 5.3.29 of TS 36.579-1 for the user's own affiliations.
type affiliationSubscription struct{}

func (p *affiliationSubscription) describe() string {
	return "The client subscribes to its affiliations, and is notified (5.3.29)"
}

func (p *affiliationSubscription) checks() {}

func (p *affiliationSubscription) follow(e *earlier) error {
	e.followsAffiliations = true
	return e.mcvideo()
}

func (p *affiliationSubscription) run(ctx context.Context, s *session) error {
	a, err := s.expectRequest(ctx, "SUBSCRIBE")
	if err != nil {
		return err
	}
	t, r := s.checkSubscribe(a, s.SS.PSI(s.service), "presence", presence.Type), a.Request
	t.demand(r.Get("Expires") != "" && r.Get("Expires") != "0", "Expires", quote(r.Get("Expires")), "a time over zero")
	t.header(r, "P-Preferred-Service", s.service.ICSI())
	t.parts(r, a.Parts, []string{s.service.InfoType()}, simpleFilterType)
	if s.checkInfo(a, t, s.service, mcinfo.Info{RequestURI: s.userA()}, mcinfo.Info{}); t.Err() != nil {
		return t.Err()
	}
	s.affiliations = s.SS.Subscribe(a, s.service)
	if err := s.notifyAffiliation(ctx, presence.Affiliated, ""); err != nil {
		return err
	}
	return s.releaseRadio(ctx, 0, false)
}

// notifyAffiliation tells the state of group A; an empty status means that the user is in no group.
func (s *session) notifyAffiliation(ctx context.Context, status, pid string) error {
	d := presence.Document{User: s.userA(), ClientID: cmp.Or(s.firstClientID, nilUUID), PID: pid}
	if status != "" {
		d.Affiliations = []presence.Affiliation{{Group: string(s.peers().GroupA), Status: status}}
	}
	return s.transact(ctx, "sip_response", func(f func(sipstack.Response)) (*sipstack.Outgoing, error) {
		return s.affiliations.NotifyPresence(d, f)
	}, nil)
}

// affiliationChange is procedure 5.3.34 for group A.
type affiliationChange struct {
	To             string `key:"to,required" choices:"affiliated,deaffiliated"`
	PID            bool   `key:"p_id"`
	WithoutRelease bool   `key:"without_release"`
}

func (p *affiliationChange) describe() string {
	return "The client publishes that it is " + p.To + ", and is notified twice (5.3.34)"
}

func (p *affiliationChange) checks() {}

func (p *affiliationChange) follow(e *earlier) error {
	if !e.followsAffiliations {
		return errors.New("there is no subscription to notify; affiliation_subscription must come first")
	}
	return nil
}

func (p *affiliationChange) run(ctx context.Context, s *session) error {
	a, err := s.expectRequest(ctx, "PUBLISH")
	if err != nil {
		return err
	}
	expires, states := forEver, []string{presence.Affiliating, presence.Affiliated}
	if p.To != presence.Affiliated {
		expires, states = "0", []string{presence.Deaffiliating, ""}
	}
	t := s.checkPublish(a, "presence", expires)
	t.parts(a.Request, a.Parts, []string{s.service.InfoType(), presence.Type})
	s.checkInfo(a, t, s.service, mcinfo.Info{RequestURI: s.userA()}, mcinfo.Info{})
	pid := p.checkPIDF(s, a, t.and("5.5.3.5.1"))
	if t.Err() != nil {
		return t.Err()
	}
	s.SS.Publish(a)
	for _, status := range states {
		if err := s.notifyAffiliation(ctx, status, pid); err != nil {
			return err
		}
	}
	if p.WithoutRelease {
		return nil
	}
	return s.releaseRadio(ctx, releaseWait, false)
}

// checkPIDF is table 5.5.3.5.1-2. It returns the p-id.
func (p *affiliationChange) checkPIDF(s *session, a ss.Arrival, t table) string {
	part, found := a.Parts.Find(presence.Type)
	if !found {
		return ""
	}
	d, err := presence.Parse(s.service, part.Content, s.SS.Key(a, s.service))
	if err != nil {
		t.unreadable("PIDF", err)
		return ""
	}
	t.demand(sameID(d.User, s.userA()), "entity", quote(d.User), s.userA())
	t.demand(sameID(d.ClientID, s.clientID(d.ClientID)), "tuple id", quote(d.ClientID), s.clientID(d.ClientID))
	group := string(s.peers().GroupA)
	onlyGroupA := slices.EqualFunc(d.Affiliations, []string{group}, func(got presence.Affiliation, want string) bool {
		return sameID(got.Group, want) && got == presence.Affiliation{Group: got.Group}
	})
	// The case lists group A even when it is left; TS 24.281 8.2.1.2 lists the groups that remain.
	t.demand(onlyGroupA || p.To != presence.Affiliated && len(d.Affiliations) == 0, "affiliation", quote(fmt.Sprint(d.Affiliations)), "one, with only the group "+group)
	t.demand(!p.PID || d.PID != "", "p-id", "none", "a value")
	s.checkEncrypted(t, d.InClear, "a URI of the PIDF")
	return d.PID
}
