package rowtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
)

// use is a place where a row applies, and holds for a right handset.
type use struct {
	script  Script
	sets    []string
	step    engine.Step
	message ordinal
	result  template.Result
}

// rank prefers a step in which a broken row fails the case. Last comes one whose facts let the row hold whatever comes.
func (u use) rank() int {
	_, _, unbreakable := u.result.Spoil()
	switch {
	case unbreakable != nil:
		return -1
	case len(u.step.Purposes) > 0:
		return 2
	case u.step.Label != engine.Preamble:
		return 1
	}
	return 0
}

// cleanRun is a case on a bench, with nothing broken.
type cleanRun struct {
	uses []use
	err  error
}

// survey runs the cases on each bench, and returns the best use of each row. It adds to ids the rows that they lack.
func survey(ctx context.Context, scripts []Script, o Options, ids []template.RowID) (map[template.RowID]use, []template.RowID, error) {
	var runs []use
	for _, b := range benches {
		for _, script := range scripts {
			if b.cases == nil || slices.Contains(b.cases, script(nil).ID) {
				runs = append(runs, use{script: script, sets: append(strings.Fields(b.sets), o.Sets...)})
			}
		}
	}
	best := map[template.RowID]use{}
	for _, next := range inParallel(ctx, runs, func(u use) cleanRun { return u.runClean(ctx) }) {
		run := <-next
		if err := cmp.Or(ctx.Err(), run.err); err != nil {
			return nil, nil, err
		}
		for _, u := range run.uses {
			id := u.result.ID
			if old, known := best[id]; !o.wants(id) || known && old.rank() >= u.rank() {
				continue
			}
			best[id] = u
			if !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
	}
	return best, ids, nil
}

// runClean lists every row that is applied in u's case on u's bench.
func (u use) runClean(ctx context.Context) (run cleanRun) {
	e := &editor{}
	script := u.script(func(j procedure.Judged) {
		u.step, u.message = j.Step, e.ordinalOf(j.Message.Subject)
		for _, u.result = range j.Results {
			if u.result.Held && u.message.kind != "" {
				run.uses = append(run.uses, u)
			}
		}
	})
	ends, err := runner.Rehearse(ctx, runner.Rehearsal{Sets: u.sets, Editor: e}, script)
	if err == nil && ends[0].Verdict != record.Pass && ends[0].Verdict != record.Skipped {
		err = fmt.Errorf("%s does not pass with %q: %s", script.ID, u.sets, ends[0].Reason)
	}
	run.err = err
	return run
}
