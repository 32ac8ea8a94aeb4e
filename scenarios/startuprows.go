package scenarios

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
)

// startUpRow is a row of procedures 5.4.2 and 5.3.2 of TS 36.579-1 in which the client sends.
type startUpRow struct {
	step  csc.Step
	words string
	check func(*session, ss.Progress) error
}

var startUpRows = []startUpRow{
	{ss.FirstRegister, "The client sends its first REGISTER", (*session).checkFirstRegister},
	{ss.Register, "It answers the challenge", (*session).checkRegister},
	{csc.InitialConfig, "It may fetch the initial UE configuration", (*session).checkGet},
	{csc.AuthRequest, "It sends the authentication request", (*session).checkAuthRequest},
	{csc.Login, "It posts the user's name and password", (*session).checkForm},
	{csc.TokenRequest, "It asks for tokens", (*session).checkForm},
	{csc.KMSInit, "It asks the KMS for its certificate", (*session).checkHTTP},
	{csc.KMSKeys, "It asks the KMS for the user's keys", (*session).checkHTTP},
	{ss.Authorisation, "It asks for service authorisation, by REGISTER or PUBLISH", (*session).checkAuthorisation},
	{ss.ServiceSettings, "It publishes its service settings", (*session).checkServiceSettings},
	{ss.ConfigSubscription, "It subscribes to its configuration", (*session).checkDocumentSubscription},
	{ss.ConfigNotification, "It answers the notification", (*session).checkNotified},
	{csc.UEConfig, "It fetches the UE configuration", (*session).checkGet},
	{csc.UserProfile, "It fetches the user profile", (*session).checkGet},
	{csc.ServiceConfig, "It fetches the service configuration", (*session).checkGet},
	{ss.GroupSubscription, "It subscribes to group A", (*session).checkDocumentSubscription},
	{ss.GroupNotification, "It answers the notification", (*session).checkNotified},
	{csc.GroupDocument, "It fetches the group document", (*session).checkGet},
	{ss.GroupKey, "It may take the group key", (*session).checkNotified},
}

// expectStartUp judges one row, whenever it came.
type expectStartUp struct{ startUpRow }

func (p *expectStartUp) DecodeNode(n userfile.Node) error {
	var names []csc.Step
	for _, row := range startUpRows {
		names = append(names, row.step)
	}
	name, err := decodeChoice(n, "name", names)
	if err != nil {
		return err
	}
	p.startUpRow = startUpRows[slices.Index(names, name)]
	return nil
}

func (p *expectStartUp) describe() string { return p.words }

func (p *expectStartUp) checks() {}

func (p *expectStartUp) follow(e *earlier) error {
	if !e.untilAttach {
		return errors.New("the preamble has done the start-up; say preamble: {until_attach: true}")
	}
	return nil
}

func (p *expectStartUp) needs() []engine.Need {
	if p.step == ss.FirstRegister || p.step == ss.Register {
		return nil
	}
	return []engine.Need{{What: "mcx.bootstrap: full", Met: func(r *engine.Rig) bool { return r.Settings.MCX.Bootstrap == settings.Full }}}
}

func (p *expectStartUp) run(ctx context.Context, s *session) error {
	if p.step == ss.FirstRegister && s.Settings.IMS.Auth == settings.None {
		return engine.NotPerformed("ims.auth is none, so there is only one REGISTER")
	}
	has := func(step csc.Step) bool { _, came := first(s.startUp.all(), step, true); return came }
	deadline, overtaken := s.startUp.deadline, func() bool { return false }
	switch p.step {
	case csc.InitialConfig:
		overtaken = func() bool { return has(csc.AuthRequest) }
	case ss.FirstRegister: // one that is refused
		overtaken = func() bool { return has(ss.Register) }
	case ss.GroupKey:
		deadline = s.Clock.Now().Add(lull)
	}
	if _, err := s.Await(ctx, string(p.step), deadline, func() bool { return has(p.step) || overtaken() }); err != nil {
		return err
	}
	got, came := first(s.startUp.all(), p.step, true)
	switch {
	case !came && (p.step == csc.InitialConfig || p.step == ss.GroupKey):
		return engine.NotPerformed("the client did not ask for it")
	case !came && overtaken():
		got, _ = first(s.startUp.all(), ss.Register, true)
	case !came:
		return engine.Silent("no %s came within %v (timeouts.preamble). %s", p.step, s.Settings.Timeouts.Preamble, s.startUp.standing())
	}
	if got.Problem != nil {
		return engine.Broken("refused: %v", got.Problem)
	}
	s.Record.Measure("attach_to_"+string(p.step), max(0, got.At.Sub(s.startUp.deadline.Add(-s.Settings.Timeouts.Preamble))))
	return p.check(s, got)
}
