package procedure

import (
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/template"
)

// Expects is embedded by every procedure that expects a message. It gives the step the arguments that
// all of those share, and lets it have purposes.
type Expects struct {
	Window
	Rows []rowOverride `key:"rows"`
}

// Checks implements Checking.
func (e *Expects) Checks() {}

func (e *Expects) arguments() *Expects { return e }

type expecting interface{ arguments() *Expects }

// Follow holds a step to those before it, and adds what it sets up to the outline.
func Follow(p Procedure, o *Outline) error {
	if e, expects := p.(expecting); expects {
		if err := e.arguments().follow(o); err != nil {
			return err
		}
		for i := range e.arguments().Rows {
			if err := e.arguments().Rows[i].resolve(o.Service); err != nil {
				return err
			}
		}
	}
	if ordered, is := p.(Ordered); is {
		return ordered.Follow(o)
	}
	return nil
}

// Describe returns a step's line in the case's table, with its window.
func Describe(p Procedure) string {
	if e, expects := p.(expecting); expects {
		return p.Describe() + e.arguments().describe()
	}
	return p.Describe()
}

// stepState is what a Session knows of the step that is running.
type stepState struct {
	// due is the step's window, until its first message has used it.
	due *Due
	// timing is the row of a receive time, until its message is judged.
	timing []record.Row
	// tooSlow is set if the bench itself has made that message late.
	tooSlow error
	// unjudged names a message that was taken and has not been held to a table.
	unjudged string

	overrides, applied []*template.Override
}

func (s *Session) beginExpecting(e *Expects) (err error) {
	for i := range e.Rows {
		s.step.overrides = append(s.step.overrides, &e.Rows[i].override)
	}
	if e.Window != (Window{}) {
		s.step.due, err = e.due(s)
	}
	return err
}

// unfinished is an error of the bench if a step that held has left out something that it was told to check.
func (st *stepState) unfinished() error {
	switch {
	case st.unjudged != "":
		return fmt.Errorf("the procedure has held the %s to no table", st.unjudged)
	case st.due != nil || st.timing != nil:
		return errors.New("the procedure has not used its time window")
	}
	for _, o := range st.overrides {
		if !slices.Contains(st.applied, o) {
			return fmt.Errorf("the case overrides a row of table %s, which no message of this step was held to; "+
				"mcxbench show --rows lists the tables of each step", o.Table)
		}
	}
	return nil
}

// HasOwnChecks reports whether the step has a receive time or rows of its own that wait for a message.
func (s *Session) HasOwnChecks() bool { return s.step.timing != nil || len(s.step.overrides) > 0 }
