package startup

import (
	"context"
	"errors"
	"slices"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
)

// startUpRow is a row of procedures 5.4.2 and 5.3.2 of TS 36.579-1 in which the client sends.
type startUpRow struct {
	step  csc.Step
	words string
	name  string // of its message
}

var startUpRows = []startUpRow{
	{ss.FirstRegister, "The client sends its first REGISTER", "the first REGISTER"},
	{ss.Register, "It answers the challenge", "the REGISTER that registers"},
	{csc.InitialConfig, "It may fetch the initial UE configuration", "the GET of the initial UE configuration"},
	{csc.AuthRequest, "It sends the authentication request", "the authentication request"},
	{csc.Login, "It posts the user's name and password", "the POST of the password"},
	{csc.TokenRequest, "It asks for tokens", "the token request"},
	{csc.KMSInit, "It asks the KMS for its certificate", "the request for the KMS certificate"},
	{csc.KMSKeys, "It asks the KMS for the user's keys", "the request for keys"},
	{ss.Authorisation, "It asks for service authorisation, by REGISTER or PUBLISH", "the request for service authorisation"},
	{ss.ServiceSettings, "It publishes its service settings", "the PUBLISH of the service settings"},
	{ss.ConfigSubscription, "It subscribes to its configuration", "the SUBSCRIBE to the configuration"},
	{ss.ConfigNotification, "It answers the notification", "the response to the NOTIFY of the configuration"},
	{csc.UEConfig, "It fetches the UE configuration", "the GET of the UE configuration"},
	{csc.UserProfile, "It fetches the user profile", "the GET of the user profile"},
	{csc.ServiceConfig, "It fetches the service configuration", "the GET of the service configuration"},
	{ss.GroupSubscription, "It subscribes to group A", "the SUBSCRIBE to the group"},
	{ss.GroupNotification, "It answers the notification", "the response to the NOTIFY of the group"},
	{csc.GroupDocument, "It fetches the group document", "the GET of the group document"},
	{ss.GroupKey, "It may take the group key", "the response to the NOTIFY of the group key"},
}

// judge holds a message of the start-up to its table, unless another row has done that. One message may serve
// several rows, and all that is wrong with it is told together.
func (r startUpRow) judge(s *procedure.Session, p ss.Progress) error {
	u := stateOf(s)
	judged := p.SIP.Method() != "" && slices.Contains(u.judged, p.SIP.Request)
	if judged && p.Problem == nil && !s.HasOwnChecks() {
		return nil
	}
	u.judged = append(u.judged, p.SIP.Request)
	m := messageOf(s, r.step, p)
	m.Name, m.Refusal = r.name, p.Problem
	if s.Current().Label == engine.Preamble {
		m.Slips, m.Refusal = procedure.AnySlips, nil
	}
	return s.Judge(m)
}

// remarkOnStartUp holds the start-up of an ordinary preamble to the same tables as the authorisation cases.
// It has worked in the end, so what is wrong with it is a remark.
func remarkOnStartUp(s *procedure.Session) error {
	progress := ownProgress(s)
	for _, row := range startUpRows {
		if s.SS.Core == nil && !row.isRegister() {
			continue
		}
		for _, p := range row.tries(s, progress) {
			if err := row.judge(s, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// tries lists the row's message, and if the SS did not take it, the one that it took instead.
func (r startUpRow) tries(s *procedure.Session, progress []ss.Progress) (tries []ss.Progress) {
	if r.step == ss.FirstRegister && s.Settings.IMS.Auth == settings.None {
		return nil
	}
	tried, came := find(progress, r.step)
	if came && (tried.HTTP != nil || tried.SIP.Method() == "REGISTER") {
		tries = append(tries, tried)
	}
	taken, came := first(progress, r.step, false)
	if came && (len(tries) == 0 || taken.HTTP != tried.HTTP || taken.SIP.Request != tried.SIP.Request) {
		tries = append(tries, taken)
	}
	return tries
}

func (r startUpRow) isRegister() bool { return r.step == ss.FirstRegister || r.step == ss.Register }

// expectStartUp judges one row, whenever it came.
type expectStartUp struct {
	procedure.Expects
	procedure.LeavesNothing
	startUpRow
}

// startUpArguments is the long form of the argument, for a step with a window or with rows of its own.
type startUpArguments struct {
	procedure.Expects
	Name string `key:"name,required"`
}

func rowNames() (names []csc.Step) {
	for _, row := range startUpRows {
		names = append(names, row.step)
	}
	return names
}

func (p *expectStartUp) DecodeNode(n userfile.Node) error {
	if _, err := n.Entries(); err == nil {
		var long startUpArguments
		if err := userfile.Decode(n, &long); err != nil {
			return err
		}
		p.Expects, n = long.Expects, n.Under("name")
	}
	name, err := procedure.DecodeChoice(n, "name", rowNames())
	if err != nil {
		return err
	}
	p.startUpRow = startUpRows[slices.Index(rowNames(), name)]
	return nil
}

func (expectStartUp) Schema() *userfile.Schema {
	long := userfile.SchemaOf[startUpArguments]()
	long.Properties["name"] = userfile.Words(rowNames()...)
	return &userfile.Schema{AnyOf: []*userfile.Schema{userfile.Words(rowNames()...), long}}
}

func (p *expectStartUp) Describe() string { return p.words }

func (p *expectStartUp) Follow(o *procedure.Outline) error {
	if !o.UntilAttach {
		return errors.New("the preamble has done the start-up; say preamble: {until_attach: true}")
	}
	return nil
}

func (p *expectStartUp) Needs() []engine.Need {
	if p.isRegister() {
		return nil
	}
	return []engine.Need{NeedServers}
}

func (p *expectStartUp) Run(ctx context.Context, s *procedure.Session) error {
	if p.step == ss.FirstRegister && s.Settings.IMS.Auth == settings.None {
		return engine.NotPerformed("ims.auth is none, so there is only one REGISTER")
	}
	deadline, hasWindow := stateOf(s).deadline, s.HasWindow()
	due := s.Due()
	if hasWindow {
		deadline = due.GiveUp
	}
	if err := p.await(ctx, s, deadline); err != nil {
		return err
	}
	progress := ownProgress(s)
	got, came := find(progress, p.step)
	lookalike, found := findLookalike(progress, p.step, s.Service)
	// The PUBLISH that follows a REGISTER that has authorised nothing is refused through no fault of its own.
	isCause := got.Problem != nil && got.SIP.Method() == "PUBLISH" && !lookalike.At.After(got.At)
	if found && (isCause || !came && keptState(s, progress, p.step) == "") {
		got, came = lookalike, true
	}
	switch {
	case !came && hasWindow:
		return due.Missed(string(p.step))
	case !came:
		return p.missing(s, progress)
	case got.HTTP == nil && got.SIP.Request == nil:
		return engine.Broken("refused: %s", refusalOf(got))
	}
	due.Came(got.At)
	s.Record.Measure("attach_to_"+string(p.step), max(0, got.At.Sub(stateOf(s).deadline.Add(-s.Settings.Timeouts.Preamble))))
	return p.judge(s, got)
}

// await waits until the row's message has come, or it is plain that it will not.
func (p *expectStartUp) await(ctx context.Context, s *procedure.Session, deadline time.Time) error {
	has := func(step csc.Step) bool { _, came := find(ownProgress(s), step); return came }
	came := func() bool {
		return has(p.step) || p.step == csc.InitialConfig && has(csc.AuthRequest)
	}
	overtaken := func() bool { return p.step == ss.GroupKey || heldAlready(ownProgress(s), p.step) != "" }
	if _, err := s.Await(ctx, string(p.step), deadline, func() bool { return came() || overtaken() }); err != nil || !overtaken() {
		return err
	}
	_, err := s.Await(ctx, string(p.step), s.Clock.Now().Add(lull), came)
	return err
}

// missing is the outcome of a row whose message has not come.
func (p *expectStartUp) missing(s *procedure.Session, progress []ss.Progress) error {
	if p.step == csc.InitialConfig || p.step == ss.GroupKey {
		return engine.NotPerformed("the client did not ask for it")
	}
	if kept := keptState(s, progress, p.step); kept != "" {
		return engine.Inconclusive("this step needs a fresh client, and this one has kept its %s, so it left out %s. %s", kept, p.name, howToClear)
	}
	limit := s.Settings.Timeouts.Preamble
	switch refusal := s.SS.LastRefusal(); {
	case len(stateOf(s).refusals()) > 0:
		return engine.Broken("%s. So the client did not get to %s within %v (timeouts.preamble)", stateOf(s).standing(), p.name, limit)
	case p.isRegister() && refusal != "":
		return engine.Broken("the client did not register within %v (timeouts.preamble): %s", limit, refusal)
	case heldAlready(progress, p.step) != "":
		return engine.Broken("the client went on without %s. %s", p.name, stateOf(s).standing())
	}
	return engine.Silent("no %s came within %v (timeouts.preamble). %s", p.step, limit, stateOf(s).standing())
}
