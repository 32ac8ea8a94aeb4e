package groups

import (
	"context"
	"errors"

	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/pocsettings"
)

// expectSettings is procedure 5.3.29 of TS 36.579-1 for the service settings. It returns the SUBSCRIBE.
func expectSettings(
	ctx context.Context, s *procedure.Session, right func() *ss.Served, conditions ...template.Name,
) (*ss.Served, error) {
	v, err := s.ExpectServed(ctx, procedure.ServedRequest{
		Method: "SUBSCRIBE", Event: pocsettings.Event, Topic: ss.Settings, Right: right,
	})
	if err != nil {
		return nil, err
	}
	m := s.SIPMessage(v.Arrival, defaults.Subscribe(s.Service), append(conditions, defaults.SettingsSubscription)...)
	return v, concludeSubscription(ctx, s, v, m)
}

type settingsSubscription struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *settingsSubscription) Describe() string {
	return "The client subscribes to its service settings, and is notified (5.3.29)"
}

func (p *settingsSubscription) Follow(o *procedure.Outline) error {
	o.FollowsSettings = true
	return nil
}

func (p *settingsSubscription) Run(ctx context.Context, s *procedure.Session) error {
	v, err := expectSettings(ctx, s, func() *ss.Served { return s.Subscription(ss.Settings) })
	if v != nil {
		procedure.State[state](s).settings = v.Started
	}
	return err
}

func needSettingsSubscription(o *procedure.Outline) error {
	if !o.FollowsSettings {
		return errors.New("there is no subscription; settings_subscription must come first")
	}
	return nil
}

type settingsResubscription struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *settingsResubscription) Describe() string {
	return "The client renews its subscription to the service settings, and is notified (5.3.29)"
}

func (p *settingsResubscription) Follow(o *procedure.Outline) error {
	return needSettingsSubscription(o)
}

// Run takes the first SUBSCRIBE in the dialog. Nothing tells a renewal that the user has asked for from another.
func (p *settingsResubscription) Run(ctx context.Context, s *procedure.Session) error {
	sub := procedure.State[state](s).settings
	isRenewal := func(v *ss.Served) bool { return sub != nil && v.Subscription == sub && !v.At.Before(s.Stimulus()) }
	_, err := expectSettings(ctx, s, func() *ss.Served { return s.Inbox.FindServed(isRenewal) }, defaults.Resubscribes)
	return err
}

type settingsUnsubscription struct {
	procedure.Expects
	procedure.LeavesNothing
}

func (p *settingsUnsubscription) Describe() string {
	return "The client ends its subscription to the service settings, and is notified (5.3.29)"
}

func (p *settingsUnsubscription) Follow(o *procedure.Outline) error {
	err := needSettingsSubscription(o)
	o.FollowsSettings = false
	return err
}

func (p *settingsUnsubscription) Run(ctx context.Context, s *procedure.Session) error {
	right := func() *ss.Served { return ending(s, procedure.State[state](s).settings) }
	_, err := expectSettings(ctx, s, right, defaults.Resubscribes, defaults.Ends)
	return err
}
