package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

// decodeRequest takes one of the names, or {text: ...} with the case's own words.
func decodeRequest(n userfile.Node, names map[mmi.Name]string) (mmi.Request, error) {
	var word string
	if userfile.Decode(n, &word) == nil {
		name, err := userfile.Choose("name", word, slices.Sorted(maps.Keys(names)))
		if err != nil {
			return mmi.Request{}, n.Errorf("%w. For your own words write {text: ...}", err)
		}
		return mmi.Request{Name: name, Text: names[name]}, nil
	}
	var own struct {
		Text string `key:"text,required"`
	}
	err := userfile.Decode(n, &own)
	return mmi.Request{Text: own.Text}, err
}

func needUser(r mmi.Request) engine.Need {
	return engine.Need{What: fmt.Sprintf("an MMI (ue.mmi) for %q", cmp.Or(string(r.Name), r.Text)), Met: func(rig *engine.Rig) bool { return rig.MMI.Can(r) }}
}

type userAction struct{ mmi.Request }

func (p *userAction) DecodeNode(n userfile.Node) (err error) {
	p.Request, err = decodeRequest(n, mmi.Actions)
	return err
}

func (p *userAction) describe() string { return "User: " + p.Text }

func (p *userAction) needs() []engine.Need {
	if habits[p.Name].mayLackMMI {
		return nil
	}
	return []engine.Need{needUser(p.Request)}
}

// silentActions make the handset send nothing that the next step must be the first to see.
var silentActions = []mmi.Name{"", mmi.SwitchOn, mmi.SwitchOff, mmi.ClearClient, mmi.ResetLocation, mmi.EnterEmergency, mmi.LeaveEmergency}

func (p *userAction) run(ctx context.Context, s *session) error {
	if slices.Contains(silentActions, p.Name) {
		return s.act(ctx, p.Request)
	}
	if _, isHabit := habits[p.Name]; isHabit {
		return p.runHabit(ctx, s)
	}
	if p.Name == mmi.EndTransmission && s.call != nil && s.call.askAgain {
		if err := s.regainPermission(ctx); err != nil {
			return err
		}
	}
	return s.perform(ctx, p.Request)
}

func (p *userAction) runHabit(ctx context.Context, s *session) error {
	if err := s.quietBefore(p.Request); err != nil {
		return err
	}
	byItself, err := s.askUnlessDone(ctx, p.Request)
	if !byItself {
		return err
	}
	s.Remark("the client did not wait for its user to %q", p.Text)
	return engine.NotPerformed("the client has done it by itself")
}

// userEndsCall is end_call for a call that the client may have left by itself, as the maker of a broadcast may.
type userEndsCall struct{ inCall }

func (p *userEndsCall) describe() string {
	return "User: " + mmi.Actions[mmi.EndCall] + ", unless the client has"
}

func (p *userEndsCall) needs() []engine.Need { return []engine.Need{needUser(mmi.Action(mmi.EndCall))} }

func (p *userEndsCall) run(ctx context.Context, s *session) error {
	if s.Inbox.Has(isRequest("BYE")) {
		return engine.NotPerformed("the client has ended the call by itself")
	}
	return s.perform(ctx, mmi.Action(mmi.EndCall))
}

// perform asks for an action that makes the handset send. What it sent before, it sent unasked.
func (s *session) perform(ctx context.Context, r mmi.Request) error {
	r.Seen = s.Inbox.Filled("") // the handset's next message counts as "done"
	if err := s.quietBefore(r); err != nil {
		return err
	}
	return s.act(ctx, r)
}

func (s *session) quietBefore(r mmi.Request) error {
	if a, waiting := s.Inbox.Take(engine.Any); waiting {
		return engine.Unexpected(a, " before the user was asked to %q", r.Text)
	}
	return nil
}

func (s *session) act(ctx context.Context, r mmi.Request) error {
	s.SS.UserActs()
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

func (s *session) recordMMI(r mmi.Request, answer string, err error) {
	if err != nil {
		answer = err.Error()
	}
	s.Record.Add(record.Event{MMI: &record.MMI{Text: r.Text, Answer: answer}})
}

// userCheck needs nothing of the bench: with nobody to ask, the steps before it still get their verdicts.
type userCheck struct{ mmi.Request }

func (p *userCheck) DecodeNode(n userfile.Node) (err error) {
	p.Request, err = decodeRequest(n, mmi.Checks)
	return err
}

func (p *userCheck) describe() string { return "User: " + p.Text }

func (p *userCheck) checks() {}

func (p *userCheck) run(ctx context.Context, s *session) error { return s.check(ctx, p.Request) }

func (s *session) check(ctx context.Context, r mmi.Request) error {
	yes, err := s.MMI.Check(ctx, r)
	s.recordMMI(r, map[bool]string{true: "yes", false: "no"}[yes], err)
	switch {
	case errors.Is(err, mmi.ErrCannot) || errors.Is(err, mmi.ErrNoAnswer):
		return engine.Inconclusive("%q: %v; see ue.mmi.driver", r.Text, err)
	case err == nil && !yes:
		return engine.Broken("%q: got no, want yes", r.Text)
	}
	return err
}
