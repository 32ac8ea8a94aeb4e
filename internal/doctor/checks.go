package doctor

import (
	"context"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/runner"
)

// checksOf runs a case on the virtual bench to learn what it asks the user to look at. Its file does
// not say: procedures ask too.
func checksOf(ctx context.Context, c *engine.Case) ([]mmi.Request, error) {
	r := &rehearsal{c: c}
	_, err := runner.Rehearse(ctx, runner.Rehearsal{}, r.script())
	return r.asked, err
}

// rehearsal is a case, and the virtual user with a note of each check.
type rehearsal struct {
	mmi.Driver
	c     *engine.Case
	asked []mmi.Request
}

func (r *rehearsal) script() *engine.Case {
	script := *r.c
	script.Needs = nil
	script.Steps = func(a *engine.Attempt) []engine.Step {
		steps := r.c.Steps(a)
		preamble := steps[0].Run
		steps[0].Run = func(ctx context.Context) error { // the virtual user is there only now
			r.Driver, a.MMI = a.MMI, r
			return preamble(ctx)
		}
		return steps
	}
	return &script
}

func (r *rehearsal) Act(ctx context.Context, request mmi.Request) error {
	if !r.Can(request) {
		return nil
	}
	return r.Driver.Act(ctx, request)
}

func (r *rehearsal) Check(ctx context.Context, request mmi.Request) (bool, error) {
	r.asked = append(r.asked, request)
	if !r.Can(request) {
		return true, nil
	}
	return r.Driver.Check(ctx, request)
}
