package scenarios

import (
	"context"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// procedure is what a step does. Its fields are the step's arguments.
type procedure interface {
	describe() string
	run(context.Context, *session) error
}

// needer is a procedure that not every bench can run.
type needer interface{ needs() []engine.Need }

// checker is a procedure that judges the handset, so that its step may have purposes.
type checker interface{ checks() }

// follower is a procedure that depends on earlier steps, or that later ones depend on.
type follower interface{ follow(*earlier) error }

// earlier is what the steps so far have set up, as the loader sees it.
type earlier struct {
	service                                                     mc.Service
	timers                                                      []string
	inCall, followsConference, followsAffiliations, untilAttach bool
}

// session is the state that the steps of one attempt share.
type session struct {
	*engine.Attempt
	service mc.Service

	// mark is when the last step happened, which is where a timer starts. For a step that ends with
	// the handset's message it is the receive time, so the bench's own delays move no timer.
	mark, nextMark time.Time
	timers         map[string]timer

	serving      int // 0 on a bench without cells
	neighbours   []int
	cellsChanged time.Time
	requested    time.Time // when the last location request was sent

	inTestMode bool // the handset refused to leave it

	startUp       *startUp
	call          *call
	conference    *ss.Subscription
	judged        []*ss.Served
	configured    bool // the client has taken a location configuration in this case
	firstClientID string
}

func newSession(a *engine.Attempt, service mc.Service) *session {
	a.Inbox.SetService(service)
	return &session{Attempt: a, service: service, timers: map[string]timer{}, startUp: &startUp{}}
}

func (s *session) run(ctx context.Context, p procedure) error {
	s.nextMark = time.Time{}
	err := p.run(ctx, s)
	if s.mark = s.nextMark; s.mark.IsZero() {
		s.mark = s.Clock.Now()
	}
	return err
}

// remarkOn lists the mismatches of a message that has done its work all the same. err may be nil.
func (s *session) remarkOn(message string, err error) {
	if err != nil {
		s.Remark("in %s: %v", message, err)
	}
}

func (s *session) impu() string { return string(s.Settings.Identities.IMPU) }
