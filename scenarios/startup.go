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
	"mcxbench/internal/ss"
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
