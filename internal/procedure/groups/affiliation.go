package groups

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
)

// whose is the user whose affiliations a step is about. The empty value is user A.
type whose string

const (
	userA whose = "user_a"
	userB whose = "user_b"
)

func (w whose) id(s *procedure.Session) string {
	if w == userB {
		return string(s.Peers().UserB)
	}
	return s.UserA()
}

func (w whose) affiliations() string {
	if w == userB {
		return "user B's affiliations"
	}
	return "its affiliations"
}

// followed is the outline's mark of the subscription.
func (w whose) followed(o *procedure.Outline) *bool {
	if w == userB {
		return &o.FollowsUserB
	}
	return &o.FollowsAffiliations
}

func (w whose) needSubscription(o *procedure.Outline) error {
	if !*w.followed(o) {
		return errors.New("there is no subscription to notify; affiliation_subscription must come first")
	}
	return nil
}

func (w whose) subscription(s *procedure.Session) *ss.Served {
	return s.SubscriptionAbout(w.id(s), ss.Affiliations)
}

// lastChange returns the PUBLISH by which the user has joined group A, or has left it.
// It is nil unless that is how things stand, and no step has judged it.
func (w whose) lastChange(s *procedure.Session, joined bool) *ss.Served {
	b, _ := s.SS.Binding(s.IMPU())
	v := s.Unjudged(s.SS.LastAffiliation(b, s.Service, w.id(s)))
	isGroupA := func(group string) bool { return mc.SameID(group, string(s.Peers().GroupA)) }
	if v == nil || slices.ContainsFunc(v.Groups, isGroupA) != joined {
		return nil
	}
	return v
}

// affiliationSubscription is procedure 5.3.29 of TS 36.579-1 for a user's affiliations.
type affiliationSubscription struct {
	procedure.Expects
	procedure.LeavesNothing
	Of whose `key:"of" choices:"user_a,user_b"`
}

func (p *affiliationSubscription) Describe() string {
	return "The client subscribes to " + p.Of.affiliations() + ", and is notified (5.3.29)"
}

func (p *affiliationSubscription) Follow(o *procedure.Outline) error {
	*p.Of.followed(o) = true
	return nil
}

func (p *affiliationSubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: presence.Event, Topic: ss.Affiliations,
		Right: func() *ss.Served { return p.Of.subscription(s) },
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(v.Arrival, defaults.Subscribe(s.Service), defaults.PresenceEvent)
	if p.Of == userB {
		procedure.State[state](s).userB = v.Started
		m.Facts = m.Facts.With(defaults.AboutUserB)
	}
	return concludeSubscription(ctx, s, v, m)
}

// concludeSubscription is procedure 5.3.29 from the SUBSCRIBE on.
func concludeSubscription(ctx context.Context, s *procedure.Session, v *ss.Served, m procedure.Message) error {
	if err := s.Judge(m); err != nil {
		return err
	}
	if err := s.ExpectNotified(ctx, v.Notifications...); err != nil {
		return err
	}
	return radio.Release(ctx, s, 0, false)
}

// ending returns the SUBSCRIBE that has ended a subscription, or nil.
func ending(s *procedure.Session, sub *ss.Subscription) *ss.Served {
	return s.Inbox.FindServed(func(v *ss.Served) bool { return sub != nil && v.Subscription == sub && v.Ends })
}

// affiliationUnsubscription is procedure 5.3.29 for the end of the subscription to user B's affiliations.
type affiliationUnsubscription struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *affiliationUnsubscription) Describe() string {
	return "The client ends its subscription to user B's affiliations, and is notified (5.3.29)"
}

func (p *affiliationUnsubscription) Follow(o *procedure.Outline) error {
	if !o.FollowsUserB {
		return errors.New("there is no subscription to end; affiliation_subscription of user_b must come first")
	}
	o.FollowsUserB = false
	return nil
}

func (p *affiliationUnsubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: presence.Event, Topic: ss.Affiliations,
		Right: func() *ss.Served { return ending(s, procedure.State[state](s).userB) },
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(v.Arrival, defaults.Subscribe(s.Service),
		defaults.PresenceEvent, defaults.AboutUserB, defaults.Resubscribes, defaults.Ends)
	return concludeSubscription(ctx, s, v, m)
}

// affiliationChange is procedure 5.3.34 for group A. For user B it is a change in mandatory mode.
type affiliationChange struct {
	procedure.Expects
	Of             whose  `key:"of" choices:"user_a,user_b"`
	To             string `key:"to,required" choices:"affiliated,deaffiliated"`
	PID            bool   `key:"p_id"`
	WithoutRelease bool   `key:"without_release"`
}

func (p *affiliationChange) Describe() string {
	who := "it"
	if p.Of == userB {
		who = "user B"
	}
	return "The client publishes that " + who + " is " + p.To + ", and is notified twice (5.3.34)"
}

func (p *affiliationChange) Follow(o *procedure.Outline) error { return p.Of.needSubscription(o) }

func (p *affiliationChange) Leaves(c *procedure.Postconditions) {
	if p.Of == userB {
		c.Lasting = "a change of user B's affiliations"
	}
}

func (p *affiliationChange) Run(ctx context.Context, s *procedure.Session) error {
	joins := p.To == presence.Affiliated
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "PUBLISH", Event: presence.Event, Topic: ss.Affiliations,
		Right: func() *ss.Served { return p.Of.lastChange(s, joins) },
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(v.Arrival, defaults.Publish(s.Service), defaults.PresenceEvent, defaults.Affiliation)
	m.Facts = m.Facts.
		WithIf(!joins, defaults.Ends).
		WithIf(p.PID, defaults.WithPID).
		WithIf(p.Of == userB, defaults.AboutUserB).
		Set(defaults.ClientB, ss.ClientB)
	if err := s.Judge(m); err != nil {
		return err
	}
	if err := s.ExpectNotified(ctx, v.Notifications...); err != nil {
		return err
	}
	if p.WithoutRelease {
		return nil
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

// coAffiliationRequest is procedure 5.3.32 for a change in negotiated mode. User B leaves it unanswered.
type coAffiliationRequest struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *coAffiliationRequest) Describe() string {
	return "The client asks user B to affiliate to group A (5.3.32)"
}

func (p *coAffiliationRequest) Run(ctx context.Context, s *procedure.Session) error {
	a, err := s.ExpectInfoMessage(ctx)
	if err != nil {
		return err
	}
	if err := s.Judge(s.SIPMessage(a, defaults.Message(s.Service), defaults.Affiliation, defaults.AboutUserB)); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}

// ctAffiliationRequest is procedure 5.3.33 for a change in negotiated mode.
type ctAffiliationRequest struct{ procedure.Expects }

func (p *ctAffiliationRequest) Describe() string {
	return "User B asks the user to affiliate to group A (5.3.33)"
}

func (p *ctAffiliationRequest) Leaves(c *procedure.Postconditions) {
	c.Lasting = "a request to affiliate"
}

func (p *ctAffiliationRequest) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	peers := s.Peers()
	err := s.SendInfo(ctx, ss.InfoMessage{
		From: string(peers.UserB), AssertsService: true,
		Info:    mcinfo.Info{CallingUserID: string(peers.UserB)},
		Command: &affiliation.Command{Affiliate: []string{string(peers.GroupA)}},
	})
	if err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
