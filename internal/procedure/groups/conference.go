package groups

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/calls"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/conference"
)

// state is what the procedures of this package know in a session.
type state struct {
	conference, userB, settings *ss.Subscription
	groupTPaths                 []string // where the client has created group T, if it has
}

// conferenceSubscription is steps 2 to 5 of procedure 5.3.29 of TS 36.579-1.
type conferenceSubscription struct {
	calls.InCall
	procedure.Expects
	procedure.LeavesNothing
}

func (p *conferenceSubscription) Describe() string {
	return "The client subscribes to the conference event, and is notified (5.3.29)"
}

func (p *conferenceSubscription) Follow(o *procedure.Outline) error {
	o.FollowsConference = true
	return p.InCall.Follow(o)
}

func (p *conferenceSubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: conference.Event, Topic: ss.Conference,
		Right: func() *ss.Served { return s.Subscription(ss.Conference) },
	})
	if err != nil {
		return err
	}
	procedure.State[state](s).conference = cmp.Or(v.Started, v.Subscription)
	if err := s.Judge(conferenceMessage(s, v)); err != nil {
		return err
	}
	return s.ExpectNotified(ctx, v.Notifications...)
}

// subscribed marks a procedure that needs the conference subscription.
type subscribed struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (*subscribed) Follow(o *procedure.Outline) error {
	if !o.FollowsConference {
		return errors.New("there is no subscription; conference_subscription must come first")
	}
	return nil
}

type conferenceNotification struct {
	subscribed
	Disconnected []string `key:"disconnected" choices:"user_b,user_c"`
}

func (p *conferenceNotification) Describe() string {
	return "The SS notifies who is in the call; disconnected: " + cmp.Or(strings.Join(p.Disconnected, ", "), "none")
}

func (p *conferenceNotification) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	n, err := procedure.State[state](s).conference.NotifyConference([]conference.User{
		{ID: s.UserA(), Connected: true},
		{ID: string(s.Peers().UserB), Connected: !slices.Contains(p.Disconnected, "user_b")},
		{ID: string(s.Peers().UserC), Connected: !slices.Contains(p.Disconnected, "user_c")},
	})
	if err != nil {
		return procedure.Unsent(err)
	}
	return s.ExpectNotified(ctx, n)
}

type conferenceUnsubscription struct{ subscribed }

func (p *conferenceUnsubscription) Describe() string { return "The client ends its subscription" }

func (p *conferenceUnsubscription) Follow(o *procedure.Outline) error {
	defer func() { o.FollowsConference = false }()
	return p.subscribed.Follow(o)
}

func (p *conferenceUnsubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: conference.Event, Topic: ss.Conference,
		Right: func() *ss.Served { return unsubscription(s) },
	})
	if err != nil {
		return err
	}
	// RFC 6665 4.2.1.4 demands a last NOTIFY. The table has none, so its response is not judged.
	return s.Judge(conferenceMessage(s, v, defaults.Ends))
}

// unsubscription returns the SUBSCRIBE that has ended the conference subscription, or nil.
// One outside the dialog counts only once the user may have asked for it, since it could be a fetch.
func unsubscription(s *procedure.Session) *ss.Served {
	return s.Inbox.FindServed(func(v *ss.Served) bool {
		inDialog := v.Subscription != nil && v.Subscription == procedure.State[state](s).conference
		return v.Topic == ss.Conference && v.Ends && (inDialog || !v.At.Before(s.Stimulus()))
	})
}
