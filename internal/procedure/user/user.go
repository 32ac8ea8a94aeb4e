package user

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/calls"
	"mcxbench/internal/procedure/groups"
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

func requestSchema(names map[mmi.Name]string) *userfile.Schema {
	ownWords := userfile.SchemaOf[struct {
		Text string `key:"text,required"`
	}]()
	return &userfile.Schema{AnyOf: []*userfile.Schema{userfile.Words(slices.Sorted(maps.Keys(names))...), ownWords}}
}

// habitOf reports whether a client may do an action by itself.
func habitOf(name mmi.Name) (procedure.Habit, bool) {
	if h, known := groups.Habits[name]; known {
		return h, true
	}
	h, known := calls.Habits[name]
	return h, known
}

type userAction struct{ mmi.Request }

func (p *userAction) DecodeNode(n userfile.Node) (err error) {
	p.Request, err = decodeRequest(n, mmi.Actions)
	return err
}

func (userAction) Schema() *userfile.Schema { return requestSchema(mmi.Actions) }

func (p *userAction) OnlyForALab() bool { return p.Name == "" }

func (p *userAction) Describe() string { return "User: " + p.Text }

func (p *userAction) Needs() []engine.Need {
	if h, _ := habitOf(p.Name); h.MayLackMMI {
		return nil
	}
	needs := []engine.Need{procedure.NeedUser(p.Request)}
	if p.Name == mmi.PressTalkKey {
		needs = append(needs, procedure.NeedUser(mmi.Action(mmi.ReleaseTalkKey)))
	}
	return needs
}

// silentActions make the handset send nothing that the next step must be the first to see.
var silentActions = []mmi.Name{"", mmi.SwitchOn, mmi.SwitchOff, mmi.ClearClient, mmi.ResetLocation, mmi.EnterEmergency, mmi.LeaveEmergency}

func (p *userAction) StartsCold() bool { return p.Name == mmi.ResetLocation }

func (p *userAction) Leaves(c *procedure.Postconditions) {
	if slices.Contains(silentActions, p.Name) && !p.StartsCold() {
		c.Lasting = fmt.Sprintf("the effect of %q", p.Text)
	}
}

func (p *userAction) Run(ctx context.Context, s *procedure.Session) error {
	if p.StartsCold() {
		defer func() { s.Air.ColdStart = s.Clock.Now() }()
	}
	if slices.Contains(silentActions, p.Name) {
		return s.Act(ctx, p.Request)
	}
	if h, isHabit := habitOf(p.Name); isHabit {
		return p.runHabit(ctx, s, h)
	}
	if p.Name == mmi.EndTransmission {
		if err := calls.RegainPermission(ctx, s); err != nil {
			return err
		}
	}
	return calls.Perform(ctx, s, p.Request)
}

func (p *userAction) runHabit(ctx context.Context, s *procedure.Session, h procedure.Habit) error {
	if err := s.QuietBefore(p.Request); err != nil {
		return err
	}
	byItself, err := s.AskUnlessDone(ctx, p.Request, h)
	if !byItself {
		return err
	}
	s.Remark("the client did not wait for its user to %q", p.Text)
	return engine.NotPerformed("the client has done it by itself")
}

// userCheck needs nothing of the bench: with nobody to ask, the steps before it still get their verdicts.
type userCheck struct {
	procedure.LeavesNothing
	mmi.Request
}

func (p *userCheck) DecodeNode(n userfile.Node) (err error) {
	p.Request, err = decodeRequest(n, mmi.Checks)
	return err
}

func (userCheck) Schema() *userfile.Schema { return requestSchema(mmi.Checks) }

func (p *userCheck) OnlyForALab() bool { return p.Name == "" }

func (p *userCheck) Describe() string { return "User: " + p.Text }

func (p *userCheck) Checks() {}

func (p *userCheck) Run(ctx context.Context, s *procedure.Session) error {
	return s.AskCheck(ctx, p.Request)
}
