package groups

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
)

// affiliationSubscription is procedure 5.3.29 of TS 36.579-1 for the user's own affiliations.
type affiliationSubscription struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *affiliationSubscription) Describe() string {
	return "The client subscribes to its affiliations, and is notified (5.3.29)"
}

func (p *affiliationSubscription) Follow(o *procedure.Outline) error {
	o.FollowsAffiliations = true
	return o.NeedsCalls()
}

func (p *affiliationSubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: presence.Event, Topic: ss.Affiliations,
		Right: func() *ss.Served { return s.Subscription(ss.Affiliations) },
	})
	if err != nil {
		return err
	}
	if err := s.Judge(s.SIPMessage(v.Arrival, defaults.Subscribe(s.Service), defaults.PresenceEvent)); err != nil {
		return err
	}
	if err := s.ExpectNotified(ctx, v.Notifications...); err != nil {
		return err
	}
	return radio.Release(ctx, s, 0, false)
}

// lastChange returns the PUBLISH by which the client has joined group A, or has left it.
// It is nil unless that is how things stand, and no step has judged it.
func lastChange(s *procedure.Session, joined bool) *ss.Served {
	b, _ := s.SS.Binding(s.IMPU())
	v := s.Unjudged(s.SS.LastAffiliation(b, s.Service, s.UserA()))
	isGroupA := func(group string) bool { return mc.SameID(group, string(s.Peers().GroupA)) }
	if v == nil || slices.ContainsFunc(v.Groups, isGroupA) != joined {
		return nil
	}
	return v
}

// affiliationChange is procedure 5.3.34 for group A.
type affiliationChange struct {
	procedure.Expects
	procedure.LeavesNothing
	To             string `key:"to,required" choices:"affiliated,deaffiliated"`
	PID            bool   `key:"p_id"`
	WithoutRelease bool   `key:"without_release"`
}

func (p *affiliationChange) Describe() string {
	return "The client publishes that it is " + p.To + ", and is notified twice (5.3.34)"
}

func (p *affiliationChange) Follow(o *procedure.Outline) error {
	if !o.FollowsAffiliations {
		return errors.New("there is no subscription to notify; affiliation_subscription must come first")
	}
	return nil
}

func (p *affiliationChange) Run(ctx context.Context, s *procedure.Session) error {
	joins := p.To == presence.Affiliated
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "PUBLISH", Event: presence.Event, Topic: ss.Affiliations,
		Right: func() *ss.Served { return lastChange(s, joins) },
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(v.Arrival, defaults.Publish(s.Service), defaults.PresenceEvent, defaults.Affiliation)
	m.Facts = m.Facts.WithIf(!joins, defaults.Ends).WithIf(p.PID, defaults.WithPID)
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
