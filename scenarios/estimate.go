package scenarios

import (
	"context"
	"fmt"
	"slices"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
)

// Estimate returns how long the case takes a right handset, by running it once on the skipping clock of
// the virtual bench. A real bench adds its own time to attach, to find a fix and to ask a person; raw
// commands and a case's own words count as nothing. If the case does not pass there, the time is
// that of the steps that ran, and the error says why. It is safe for concurrent use.
func (c *Case) Estimate(ctx context.Context) (time.Duration, error) {
	if known := c.estimate.Load(); known != 0 {
		return time.Duration(known), nil
	}
	config, err := bench.VirtualConfig("timeouts.case=24h") // the real bench may allow more than the default
	if err != nil {
		return 0, err
	}
	timed := &timedCase{Case: c.forTheVirtualBench()}
	result, err := bench.Run(ctx, config, []*timedCase{timed}, bench.Options{})
	switch {
	case err != nil:
		return 0, err
	case result.Interrupted:
		return 0, ctx.Err()
	case result.Cases[0].Verdict != string(record.Pass):
		return timed.took, fmt.Errorf("on the virtual bench it ends as %s: %s", result.Cases[0].Verdict, result.Cases[0].Reason)
	}
	c.estimate.Store(int64(timed.took))
	return timed.took, nil
}

// forTheVirtualBench leaves out the steps that only a lab can do.
func (c *Case) forTheVirtualBench() *Case {
	virtual := &Case{file: c.file, builtIn: c.builtIn}
	virtual.file.Steps = slices.DeleteFunc(slices.Clone(c.file.Steps), onlyForALab)
	return virtual
}

func onlyForALab(s step) bool {
	p, may := s.procedure.(procedure.ForALab)
	return may && p.OnlyForALab()
}

// timedCase adds up the time of its steps on the bench's clock.
type timedCase struct {
	*Case
	took time.Duration
}

func (t *timedCase) Script() *engine.Case {
	script := t.Case.Script()
	untimed := script.Steps
	script.Steps = func(a *engine.Attempt) []engine.Step {
		steps := untimed(a)
		for i, s := range steps {
			steps[i].Run = func(ctx context.Context) error {
				defer func(started time.Time) { t.took += a.Clock.Now().Sub(started) }(a.Clock.Now())
				return s.Run(ctx)
			}
		}
		return steps
	}
	return script
}
