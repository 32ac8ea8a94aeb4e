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
	step    csc.Step
	words   string
	message string // for a remark
	check   func(*session, ss.Progress) error
}

var startUpRows = []startUpRow{
	{ss.FirstRegister, "The client sends its first REGISTER", "the first REGISTER", (*session).checkFirstRegister},
	{ss.Register, "It answers the challenge", "the REGISTER that registers", (*session).checkRegister},
	{csc.InitialConfig, "It may fetch the initial UE configuration", "the GET of the initial UE configuration", (*session).checkGet},
	{csc.AuthRequest, "It sends the authentication request", "the authentication request", (*session).checkAuthRequest},
	{csc.Login, "It posts the user's name and password", "the POST of the password", (*session).checkForm},
	{csc.TokenRequest, "It asks for tokens", "the token request", (*session).checkForm},
	{csc.KMSInit, "It asks the KMS for its certificate", "the request for the KMS certificate", (*session).checkHTTP},
	{csc.KMSKeys, "It asks the KMS for the user's keys", "the request for keys", (*session).checkHTTP},
	{ss.Authorisation, "It asks for service authorisation, by REGISTER or PUBLISH", "the request for service authorisation", (*session).checkAuthorisation},
	{ss.ServiceSettings, "It publishes its service settings", "the PUBLISH of the service settings", (*session).checkServiceSettings},
	{ss.ConfigSubscription, "It subscribes to its configuration", "the SUBSCRIBE to the configuration", (*session).checkDocumentSubscription},
	{ss.ConfigNotification, "It answers the notification", "the response to the NOTIFY of the configuration", (*session).checkNotified},
	{csc.UEConfig, "It fetches the UE configuration", "the GET of the UE configuration", (*session).checkGet},
	{csc.UserProfile, "It fetches the user profile", "the GET of the user profile", (*session).checkGet},
	{csc.ServiceConfig, "It fetches the service configuration", "the GET of the service configuration", (*session).checkGet},
	{ss.GroupSubscription, "It subscribes to group A", "the SUBSCRIBE to the group", (*session).checkDocumentSubscription},
	{ss.GroupNotification, "It answers the notification", "the response to the NOTIFY of the group", (*session).checkNotified},
	{csc.GroupDocument, "It fetches the group document", "the GET of the group document", (*session).checkGet},
	{ss.GroupKey, "It may take the group key", "the response to the NOTIFY of the group key", (*session).checkNotified},
}

// remarkOnStartUp holds the start-up of an ordinary preamble to the same tables as the authorisation cases.
// It has worked, so what is wrong with it is a remark.
func (s *session) remarkOnStartUp() {
	progress := s.ownProgress()
	for _, row := range startUpRows {
		if p, came := first(progress, row.step, false); came && (s.SS.Core != nil || row.isRegister()) {
			s.remarkOn(row.message, row.check(s, p))
		}
	}
}

func (r startUpRow) isRegister() bool { return r.step == ss.FirstRegister || r.step == ss.Register }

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
	if p.isRegister() {
		return nil
	}
	return []engine.Need{{What: "mcx.bootstrap: full", Met: func(r *engine.Rig) bool { return r.Settings.MCX.Bootstrap == settings.Full }}}
}

func (p *expectStartUp) run(ctx context.Context, s *session) error {
	if p.step == ss.FirstRegister && s.Settings.IMS.Auth == settings.None {
		return engine.NotPerformed("ims.auth is none, so there is only one REGISTER")
	}
	if err := p.await(ctx, s); err != nil {
		return err
	}
	progress := s.ownProgress()
	got, came := first(progress, p.step, true)
	if !came && p.step == ss.FirstRegister { // one that is refused counts as the second
		got, came = first(progress, ss.Register, true)
	}
	switch {
	case !came:
		return p.missing(s, progress)
	case got.Problem != nil:
		return engine.Broken("refused: %s", refusalOf(got))
	}
	s.Record.Measure("attach_to_"+string(p.step), max(0, got.At.Sub(s.startUp.deadline.Add(-s.Settings.Timeouts.Preamble))))
	return p.check(s, got)
}

// await waits until the row's message has come, or it is plain that it will not.
func (p *expectStartUp) await(ctx context.Context, s *session) error {
	has := func(step csc.Step) bool { _, came := first(s.ownProgress(), step, true); return came }
	came := func() bool {
		return has(p.step) || p.step == csc.InitialConfig && has(csc.AuthRequest) || p.step == ss.FirstRegister && has(ss.Register)
	}
	overtaken := func() bool { return p.step == ss.GroupKey || heldAlready(s.ownProgress(), p.step) != "" }
	if _, err := s.Await(ctx, string(p.step), s.startUp.deadline, func() bool { return came() || overtaken() }); err != nil || !overtaken() {
		return err
	}
	_, err := s.Await(ctx, string(p.step), s.Clock.Now().Add(lull), came)
	return err
}

// missing is the outcome of a row whose message has not come.
func (p *expectStartUp) missing(s *session, progress []ss.Progress) error {
	if p.step == csc.InitialConfig || p.step == ss.GroupKey {
		return engine.NotPerformed("the client did not ask for it")
	}
	if kept := s.keptState(progress, p.step); kept != "" {
		return engine.Inconclusive("this step needs a fresh client, and this one has kept its %s, so it left out %s. %s", kept, p.message, howToClear)
	}
	limit := s.Settings.Timeouts.Preamble
	switch refusal := s.SS.LastRefusal(); {
	case len(s.startUp.refusals()) > 0:
		return engine.Broken("%s. So the client did not get to %s within %v (timeouts.preamble)", s.startUp.standing(), p.message, limit)
	case p.isRegister() && refusal != "":
		return engine.Broken("the client did not register within %v (timeouts.preamble): %s", limit, refusal)
	case heldAlready(progress, p.step) != "":
		return engine.Broken("the client went on without %s. %s", p.message, s.startUp.standing())
	}
	return engine.Silent("no %s came within %v (timeouts.preamble). %s", p.step, limit, s.startUp.standing())
}
