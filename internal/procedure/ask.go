package procedure

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/ss"
)

// NeedUser is met by a bench that can have the user do something.
func NeedUser(r mmi.Request) engine.Need {
	return engine.Need{
		What: fmt.Sprintf("an MMI (ue.mmi) for %q", cmp.Or(string(r.Name), r.Text)),
		Met:  func(rig *engine.Rig) bool { return rig.MMI.Can(r) },
	}
}

// UserCan reports whether it is worth asking the user in a case of this service.
func (s *Session) UserCan(r mmi.Request) bool {
	r.Service = s.Service
	return s.MMI.Can(r)
}

// Perform asks for an action that makes the handset send. What it sent before, it sent unasked.
func (s *Session) Perform(ctx context.Context, r mmi.Request) error {
	r.Seen = s.Inbox.Filled("") // the handset's next message counts as "done"
	if err := s.QuietBefore(r); err != nil {
		return err
	}
	return s.Act(ctx, r)
}

// QuietBefore is Quiet for an action of the user.
func (s *Session) QuietBefore(r mmi.Request) error {
	return s.quiet(fmt.Sprintf("before the user was asked to %q", r.Text))
}

// Act asks the user for an action.
func (s *Session) Act(ctx context.Context, r mmi.Request) error {
	s.SS.UserActs()                // so that what the client sends now is not taken for a repeat
	if r.Name != mmi.CancelAlert { // after any other action, a call is no longer the client's own doing
		s.Inbox.SetExcuse(nil)
	}
	r.Service = s.Service
	defer s.endUserTurn(s.Clock.Now())
	defer s.Spend(engine.OnHandset)()
	err := s.MMI.Act(ctx, r)
	s.recordMMI(r, "done", err)
	switch {
	case errors.Is(err, mmi.ErrCannot):
		return engine.Impossible("%q: %v; see ue.mmi.driver", r.Text, err)
	case errors.Is(err, mmi.ErrNoAnswer):
		return engine.Inconclusive("%q: %v", r.Text, err)
	}
	return err
}

// AskCheck has the user look at the handset.
func (s *Session) AskCheck(ctx context.Context, r mmi.Request) error {
	return s.askCheck(ctx, r, "yes")
}

// AskCheckNot is for what the user must not be told. A driver says no only when its patience has ended,
// so a notice that comes late is seen too.
func (s *Session) AskCheckNot(ctx context.Context, r mmi.Request) error {
	return s.askCheck(ctx, r, "no")
}

func (s *Session) askCheck(ctx context.Context, r mmi.Request, want string) error {
	r.Service = s.Service
	defer s.endUserTurn(s.Clock.Now())
	account := engine.OnHandset
	if want == "no" { // watching for what must not come is a silence
		account = engine.OnPrescribed
	}
	defer s.Spend(account)()
	yes, err := s.MMI.Check(ctx, r)
	answer := "no"
	if yes {
		answer = "yes"
	}
	s.recordMMI(r, answer, err)
	switch {
	case errors.Is(err, mmi.ErrCannot) || errors.Is(err, mmi.ErrNoAnswer):
		return engine.Inconclusive("%q: %v; see ue.mmi.driver", r.Text, err)
	case err == nil && answer != want:
		finding := record.Finding{Field: r.Text, Got: answer, Want: want}
		return s.GoOn(engine.Mismatch([]record.Finding{finding}, "%q: got %s, want %s", r.Text, answer, want))
	}
	return err
}

func (s *Session) recordMMI(r mmi.Request, answer string, err error) {
	if err != nil {
		answer = err.Error()
	}
	s.Record.Add(record.Event{MMI: &record.MMI{Text: r.Text, Answer: answer}})
}

// Habit is a user action that many clients do by themselves. The SS serves its request whenever it
// comes, and the step that tests the request judges it afterwards.
type Habit struct {
	Topic ss.Topic
	Done  func(*Session) bool
	// MayLackMMI is set where a client that does it by itself may offer its user nothing to press.
	MayLackMMI bool
}

// AskUnlessDone asks the user for a habit's action. It reports whether the client has done it unasked.
func (s *Session) AskUnlessDone(ctx context.Context, r mmi.Request, h Habit) (byItself bool, err error) {
	done := func() bool { return h.Done(s) }
	if !s.UserCan(r) {
		if _, err := s.usualDue().Await(ctx, "the client to do it by itself", done); err != nil {
			return false, err
		}
	}
	if done() {
		return true, nil
	}
	r.Seen = s.Inbox.Filled(h.Topic)
	err = s.Act(ctx, r)
	if errors.Is(err, engine.ErrInconclusive) && done() { // the client was quicker than its user
		return true, nil
	}
	return false, err
}
