package procedure

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// Session is the state that the steps of one attempt share.
type Session struct {
	*engine.Attempt
	Service mc.Service
	// Observe, unless nil, hears of each message that has been held to its table.
	Observe func(Judged)

	// Mark is when the last step happened, which is where a timer starts. A step that ends with the
	// handset's message sets NextMark to its receive time, so the bench's own delays move no timer.
	Mark, NextMark time.Time
	Timers         map[string]Timer

	// Ahead is the steps that have not been done yet.
	Ahead []Procedure
	// WaitFrom is where a wait begins, if the step before it has set NextWaitFrom. Else it is when this step began.
	WaitFrom, NextWaitFrom time.Time

	Serving      int // 0 on a bench without cells
	Neighbours   []int
	CellsChanged time.Time
	HandsetMoved time.Time // when it had followed the last change of cells
	Requested    time.Time // when the last location request was sent
	InTestMode   bool      // the handset has refused to leave it
	// ClientID is the first that the client gave, or empty. Every later one must equal it.
	ClientID string

	prompted  time.Time // when the SS or the user last started something
	userTurns []userTurn
	excuses   []func(due time.Time) string
	step      stepState
	judged    []*ss.Served
	states    map[reflect.Type]reflect.Value
}

// NewSession begins an attempt.
func NewSession(a *engine.Attempt, service mc.Service) *Session {
	a.Inbox.SetService(service)
	return &Session{Attempt: a, Service: service, Timers: map[string]Timer{}, states: map[reflect.Type]reflect.Value{}}
}

// Reset forgets all that the attempt has learnt.
func (s *Session) Reset() {
	observe, ahead := s.Observe, s.Ahead
	*s = *NewSession(s.Attempt, s.Service)
	s.Observe, s.Ahead = observe, ahead
}

// State returns the session's one value of type T. A family of procedures keeps its own state there.
func State[T any](s *Session) *T {
	key := reflect.TypeFor[T]()
	if _, known := s.states[key]; !known {
		s.states[key] = reflect.New(key)
	}
	return s.states[key].Interface().(*T)
}

// Run runs one step.
func (s *Session) Run(ctx context.Context, p Procedure) error {
	s.NextMark, s.step = time.Time{}, stepState{}
	s.WaitFrom, s.NextWaitFrom = cmp.Or(s.NextWaitFrom, s.Clock.Now()), time.Time{}
	if e, expects := p.(expecting); expects {
		if err := s.beginExpecting(e.arguments()); err != nil {
			return err
		}
	}
	err := p.Run(ctx, s)
	s.Mark = s.NextMark
	if s.Mark.IsZero() {
		s.Mark = s.Clock.Now()
	}
	if err != nil {
		return err
	}
	return s.step.unfinished()
}

// Pause lets time pass.
func (s *Session) Pause(ctx context.Context, what string, d time.Duration) error {
	_, err := s.Await(ctx, what, s.Clock.Now().Add(d), nil)
	return err
}

// IMPU is the handset's public user identity.
func (s *Session) IMPU() string { return string(s.Settings.Identities.IMPU) }

// UserA is the MC service ID of the handset's user.
func (s *Session) UserA() string { return s.Settings.Identities.ServiceID(s.Service) }

// Peers are the other users and the groups.
func (s *Session) Peers() settings.Peers { return s.Settings.Identities.Peers(s.Service) }

// Binding is the client's registration.
func (s *Session) Binding() (ss.Binding, error) {
	b, registered := s.SS.Binding(s.IMPU())
	if !registered {
		return b, Unsent(ss.ErrUnregistered)
	}
	return b, nil
}

// Seconds writes a time for a reason.
func Seconds(d time.Duration) string { return fmt.Sprintf("%.1f s", d.Seconds()) }
