package startup

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

const (
	// lull is how long a client may pause before what is optional counts as left out (Timer_1 of table 5.3.2.3-2C).
	lull        = 5 * time.Second
	maxProgress = 1024
	// maxRefusals is how many a reason names.
	maxRefusals = 3
)

// startUp is what the client has done of procedures 5.4.2 and 5.3.2 of TS 36.579-1. Their tables run side by side.
type startUp struct {
	mu       sync.Mutex
	progress []ss.Progress
	deadline time.Time
	judged   []*sipmsg.Message
	// cleared is set if the user has cleared the client, and wasRegistered if it could not even be switched off.
	cleared, wasRegistered bool
}

func stateOf(s *procedure.Session) *startUp { return procedure.State[startUp](s) }

// watchStartUp follows the SS until the postamble, which clears it.
func watchStartUp(s *procedure.Session) {
	u, service, changed := stateOf(s), s.Service, s.Inbox.Changes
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

// first finds a step. A refusal that is due to what the client has kept is passed over: it could not know better.
func first(progress []ss.Progress, step csc.Step, refusedToo bool) (ss.Progress, bool) {
	for i, p := range progress {
		if p.Step == step && (p.Problem == nil || refusedToo && !isRecoverable(progress, i)) {
			return p, true
		}
	}
	return ss.Progress{}, false
}

func (u *startUp) has(step csc.Step) bool {
	_, done := first(u.all(), step, false)
	return done
}

// refusals lists those that may explain why the client has stopped, the likeliest cause first.
// That is the earliest after which the client got no further.
func (u *startUp) refusals() []string {
	var stuck, passed []string
	progress := u.all()
	for i, p := range progress {
		mayBeAnotherPhone := p.Resembles == ss.FirstRegister
		if p.Problem == nil || p.Step != "" && u.has(p.Step) || mayBeAnotherPhone {
			continue
		}
		overSIP := func(p ss.Progress) bool { return p.SIP.Request != nil }
		wentOn := slices.ContainsFunc(progress[i:], func(later ss.Progress) bool { return later.Problem == nil && overSIP(later) == overSIP(p) })
		switch text := refusalOf(p); {
		case slices.Contains(stuck, text) || slices.Contains(passed, text):
		case p.Step == "" && wentOn:
			passed = append(passed, text)
		default:
			stuck = append(stuck, text)
		}
	}
	all := slices.Concat(stuck, passed)
	return all[:min(len(all), maxRefusals)]
}

// refusalOf names the message with the problem. That of an HTTP request holds its name.
func refusalOf(p ss.Progress) string {
	if p.SIP.Method() == "" && p.SIP.Problem == nil {
		return p.Problem.Error()
	}
	return p.SIP.String()
}

// standing says how far the client has got.
func (u *startUp) standing() string {
	var done []string
	for _, step := range stepsDone(u.all()) {
		done = append(done, string(step))
	}
	text := "Done so far: " + cmp.Or(strings.Join(done, ", "), "none")
	if refusals := u.refusals(); len(refusals) > 0 {
		return "The SS refused: " + strings.Join(refusals, "; and then: ") + ". " + text
	}
	return text
}

// staleAdvice is empty, or goes on from a reason if the client may count on state that the SS has dropped.
func (u *startUp) staleAdvice() string {
	if !u.has(ss.StaleState) && (u.has(csc.TokenRequest) || len(u.refusals()) > 0 || !u.has(ss.Register)) {
		return ""
	}
	text := ". It may count on an authorisation or a subscription from before its radio was off"
	if p, refused := first(u.all(), ss.StaleState, false); refused {
		text += ", since it did not recover from " + p.SIP.String()
	}
	return text + "; restart the client, or clear its stored data"
}

// settle waits for steps that come after the first skip entries, for as long as the client gets further.
// A refresh is no such step. It reports whether all came.
func settle(ctx context.Context, s *procedure.Session, skip int, steps ...csc.Step) (bool, error) {
	done := func() []csc.Step { return stepsDone(stateOf(s).all()[skip:]) }
	for {
		seen := done()
		if !slices.ContainsFunc(steps, func(step csc.Step) bool { return !slices.Contains(seen, step) }) {
			return true, nil
		}
		further := func() bool { return len(done()) > len(seen) }
		if moved, err := s.Await(ctx, "the client's start-up to go on", s.Clock.Now().Add(lull), further); !moved {
			return false, err
		}
	}
}

// stepsDone lists each step that has succeeded once.
func stepsDone(progress []ss.Progress) (done []csc.Step) {
	for _, p := range progress {
		if p.Problem == nil && p.Step != "" && p.Step != ss.StaleState && !slices.Contains(done, p.Step) {
			done = append(done, p.Step)
		}
	}
	return done
}

// awaitAuthorisation demands only the service authorisation: a client may have kept its tokens, keys and documents.
func awaitAuthorisation(ctx context.Context, s *procedure.Session, b ss.Binding, kept bool) error {
	if s.SS.Core == nil || kept && s.SS.Authorised(b, s.Service) && len(stateOf(s).all()) == 0 {
		return nil
	}
	authorised, err := s.Await(ctx, "the service authorisation", stateOf(s).deadline, func() bool { return s.SS.Authorised(b, s.Service) })
	if err != nil {
		return err
	}
	if !authorised {
		return engine.Inconclusive("the client had no %s authorisation within %v (timeouts.preamble). %s%s",
			s.Service.Name(), s.Settings.Timeouts.Preamble, stateOf(s).standing(), stateOf(s).staleAdvice())
	}
	if p, found := first(stateOf(s).all(), ss.Authorisation, false); found {
		s.LearnClientID(p.SIP)
	}
	complete, err := settle(ctx, s, 0, ss.ServiceSettings, csc.UEConfig, csc.UserProfile, csc.ServiceConfig, csc.GroupDocument, ss.GroupKey)
	if !complete {
		s.Annotate("the client left out some of 5.3.2. %s", stateOf(s).standing())
	}
	return err
}

// changeGroup is procedure 5.3.22.
func changeGroup(ctx context.Context, s *procedure.Session, g csc.GroupState) error {
	skip := len(stateOf(s).all())
	if !s.SS.SetGroup(s.Service, g) {
		if g.Regrouped {
			return engine.Inconclusive("the client has not subscribed to group A's document, so it cannot be told of group T%s", stateOf(s).staleAdvice())
		}
		return nil
	}
	complete, err := settle(ctx, s, skip, ss.GroupNotification, csc.GroupDocument, ss.GroupKey)
	if err == nil && !complete {
		return engine.Inconclusive("the client did not take group A's new document and keys (TS 36.579-1 5.3.22). %s", stateOf(s).standing())
	}
	return err
}
