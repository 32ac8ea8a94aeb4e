package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
)

const simpleFilterType = "application/simple-filter+xml"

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
	v, err := s.expectServed(ctx, servedRequest{"SUBSCRIBE", presence.Event, ss.Affiliations, func() *ss.Served {
		return s.subscription(ss.Affiliations)
	}})
	if err != nil {
		return err
	}
	a, r := v.Arrival, v.Request
	t := s.checkSubscribe(a, s.SS.PSI(s.service), presence.Event, presence.Type)
	t.demand(r.Get("Expires") != "" && r.Get("Expires") != "0", "Expires", quote(r.Get("Expires")), "a time over zero")
	t.header(r, "P-Preferred-Service", s.service.ICSI())
	s.checkParts(t, r, a.Parts, []string{s.service.InfoType()}, simpleFilterType)
	s.checkInfo(a, t, s.service, mcinfo.Info{RequestURI: s.userA()}, mcinfo.Info{})
	t.demand(v.Topic != ss.Aliases, "request-type", presence.AliasDetermination, "none")
	if err := s.concludeServed(ctx, v, t); err != nil {
		return err
	}
	return s.releaseRadio(ctx, 0, false)
}

// affiliationChange returns the PUBLISH by which the client has joined group A, or has left it.
// It is nil unless that is how things stand, and no step has judged it.
func (s *session) affiliationChange(joined bool) *ss.Served {
	b, _ := s.SS.Binding(s.impu())
	v := s.unjudged(s.SS.LastAffiliation(b, s.service))
	isGroupA := func(group string) bool { return sameID(group, string(s.peers().GroupA)) }
	if v == nil || slices.ContainsFunc(v.Groups, isGroupA) != joined {
		return nil
	}
	return v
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
	joins := p.To == presence.Affiliated
	v, err := s.expectServed(ctx, servedRequest{"PUBLISH", presence.Event, ss.Affiliations, func() *ss.Served {
		return s.affiliationChange(joins)
	}})
	if err != nil {
		return err
	}
	a, expires := v.Arrival, "0"
	if joins {
		expires = forEver
	}
	t := s.checkPublish(a, presence.Event, expires)
	s.checkParts(t, a.Request, a.Parts, []string{s.service.InfoType(), presence.Type})
	s.checkInfo(a, t, s.service, mcinfo.Info{RequestURI: s.userA()}, mcinfo.Info{})
	p.checkPIDF(s, a, t.and("5.5.3.5.1"))
	if err := s.concludeServed(ctx, v, t); err != nil {
		return err
	}
	if p.WithoutRelease {
		return nil
	}
	return s.releaseRadio(ctx, releaseWait, false)
}

// checkPIDF is table 5.5.3.5.1-2.
func (p *affiliationChange) checkPIDF(s *session, a ss.Arrival, t table) {
	part, found := a.Parts.Find(presence.Type)
	if !found {
		return
	}
	d, err := presence.Parse(s.service, part.Content, s.SS.Key(a, s.service))
	if err != nil {
		t.unreadable("PIDF", err)
		return
	}
	t.demand(!d.OfAliases, "PIDF", "functional aliases", "affiliations")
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
}
