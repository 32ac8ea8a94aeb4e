package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
)

const (
	// lull is how long a client may pause before what is optional counts as left out (Timer_1 of table 5.3.2.3-2C).
	lull        = 5 * time.Second
	maxProgress = 1024
)

// startUp is what the client has done of procedures 5.4.2 and 5.3.2 of TS 36.579-1. Their tables run side by side.
type startUp struct {
	mu       sync.Mutex
	progress []ss.Progress
	deadline time.Time
}

// watchStartUp follows the SS until the postamble, which clears it.
func (s *session) watchStartUp() {
	u, service, changed := s.startUp, s.service, s.Inbox.Changed
	s.SS.Watch(func(p ss.Progress) {
		u.mu.Lock()
		defer u.mu.Unlock()
		if (p.Service == "" || p.Service == service) && len(u.progress) < maxProgress {
			u.progress = append(u.progress, p)
			changed.Raise()
		}
	})
	s.Defer(func(context.Context) error { s.SS.Clear(); s.SS.Watch(nil); return nil })
	s.Watch(func(context.Context) error { return s.SS.Failure() })
}

func (u *startUp) all() []ss.Progress {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.progress
}

// first finds a step. An expired token is passed over: a client that has kept one cannot know better.
func first(progress []ss.Progress, step csc.Step, refusedToo bool) (ss.Progress, bool) {
	i := slices.IndexFunc(progress, func(p ss.Progress) bool {
		return p.Step == step && (p.Problem == nil || refusedToo && !errors.Is(p.Problem, csc.ErrExpired))
	})
	if i < 0 {
		return ss.Progress{}, false
	}
	return progress[i], true
}

// standing says how far the client has got.
func (u *startUp) standing() string {
	var done []string
	var refusal string
	progress := u.all()
	for _, p := range progress {
		if _, mended := first(progress, p.Step, false); p.Problem != nil && (!mended || p.Step == "") {
			refusal = fmt.Sprintf("The SS refused: %v. ", p.Problem)
		} else if p.Step != "" && !slices.Contains(done, string(p.Step)) {
			done = append(done, string(p.Step))
		}
	}
	return refusal + "Done so far: " + orNone([]string{strings.Join(done, ", ")})
}

// settle waits for steps that come after the first skip entries, for as long as the client keeps going. It reports whether all came.
func (s *session) settle(ctx context.Context, skip int, steps ...csc.Step) (bool, error) {
	complete := func() bool {
		return !slices.ContainsFunc(steps, func(step csc.Step) bool { _, done := first(s.startUp.all()[skip:], step, false); return !done })
	}
	for !complete() {
		seen := len(s.startUp.all())
		if moved, err := s.Await(ctx, "the client's start-up to go on", s.Clock.Now().Add(lull), func() bool { return len(s.startUp.all()) > seen }); !moved {
			return false, err
		}
	}
	return true, nil
}

// awaitAuthorisation demands only the service authorisation: a client may have kept its tokens, keys and documents.
func (s *session) awaitAuthorisation(ctx context.Context, b ss.Binding, kept bool) error {
	if s.SS.Core == nil || kept && s.SS.Authorised(b, s.service) && len(s.startUp.all()) == 0 {
		return nil
	}
	authorised, err := s.Await(ctx, "the service authorisation", s.startUp.deadline, func() bool { return s.SS.Authorised(b, s.service) })
	if err != nil {
		return err
	}
	if !authorised {
		return engine.Inconclusive("the client had no %s authorisation within %v (timeouts.preamble). %s", s.service.Name(), s.Settings.Timeouts.Preamble, s.startUp.standing())
	}
	if p, found := first(s.startUp.all(), ss.Authorisation, false); found {
		s.learnClientID(p.SIP)
	}
	complete, err := s.settle(ctx, 0, ss.ServiceSettings, csc.UEConfig, csc.UserProfile, csc.ServiceConfig, csc.GroupDocument, ss.GroupKey)
	if !complete {
		s.Remark("the client left out some of 5.3.2. %s", s.startUp.standing())
	}
	return err
}

// changeGroup is procedure 5.3.22.
func (s *session) changeGroup(ctx context.Context, g csc.GroupState) error {
	skip := len(s.startUp.all())
	if !s.SS.SetGroup(g) {
		if g.Regrouped {
			return engine.Inconclusive("the client has not subscribed to group A's document, so it cannot be told of group T")
		}
		return nil
	}
	complete, err := s.settle(ctx, skip, ss.GroupNotification, csc.GroupDocument, ss.GroupKey)
	if err == nil && !complete {
		return engine.Inconclusive("the client did not take group A's new document and keys (TS 36.579-1 5.3.22). %s", s.startUp.standing())
	}
	return err
}

// startUpRow is a row of those procedures in which the client sends.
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
	var word string
	if err := userfile.Decode(n, &word); err != nil {
		return err
	}
	var names []csc.Step
	for _, row := range startUpRows {
		names = append(names, row.step)
	}
	name, err := userfile.Choose("name", word, names)
	if err != nil {
		return n.Errorf("%w", err)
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
