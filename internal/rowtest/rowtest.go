// Package rowtest proves each row of the message tables able to fail. It breaks the row in the virtual
// handset's own message, runs a case in which the row applies, and looks for the finding.
package rowtest

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
)

// Script makes a case that tells observe of each message that it judges.
type Script func(observe func(procedure.Judged)) *engine.Case

// Proof is what became of one row.
type Proof struct {
	template.RowID
	// Case is empty if no case applies the row.
	Case   string
	Caught bool
	// Reason is that of the case, or says why the row could not be broken.
	Reason string
}

// Options choose the rows.
type Options struct {
	// Tables, unless nil, are the tables whose every checked row must be proved. The rows that the cases apply always are.
	Tables []*template.Table
	// Table, unless empty, leaves out the tables whose clause does not hold it.
	Table string
	// Sets are settings of the virtual bench, for every run.
	Sets []string
}

func (o Options) wants(id template.RowID) bool { return strings.Contains(id.Table, o.Table) }

// Run hands over a Proof for each row, table by table.
func Run(ctx context.Context, scripts []Script, o Options, proved func(Proof)) error {
	var ids []template.RowID
	for _, t := range template.Reach(o.Tables...) {
		for _, id := range t.CheckedRows() {
			if o.wants(id) && !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
	}
	uses, ids, err := survey(ctx, scripts, o, ids)
	if err != nil {
		return err
	}
	slices.SortStableFunc(ids, func(a, b template.RowID) int { return cmp.Compare(a.Table, b.Table) })
	proofs := inParallel(ctx, ids, func(id template.RowID) Proof {
		if u, applied := uses[id]; applied {
			return u.prove(ctx)
		}
		return Proof{RowID: id, Reason: "no case applies it"}
	})
	for _, next := range proofs {
		proof := <-next
		if ctx.Err() != nil {
			return ctx.Err()
		}
		proved(proof)
	}
	return nil
}

// inParallel returns a channel for each item, in their order. Each gives one value: the zero value once ctx has ended.
func inParallel[Item, Result any](ctx context.Context, items []Item, work func(Item) Result) []chan Result {
	results := make([]chan Result, len(items))
	jobs := make(chan int, len(items))
	for i := range items {
		results[i] = make(chan Result, 1)
		jobs <- i
	}
	close(jobs)
	for range runtime.GOMAXPROCS(0) {
		go func() {
			for i := range jobs {
				if ctx.Err() == nil {
					results[i] <- work(items[i])
				}
				close(results[i])
			}
		}()
	}
	return results
}

// prove runs the case again, with the row broken.
func (u use) prove(ctx context.Context) Proof {
	proof := Proof{RowID: u.result.ID}
	seen := false
	script := u.script(func(j procedure.Judged) {
		seen = seen || slices.ContainsFunc(j.Results, func(r template.Result) bool { return r.ID == proof.RowID && (r.Broken() || r.Waived) })
	})
	proof.Case = script.ID
	edit, waivedOnly, err := u.result.Spoil()
	if err != nil {
		proof.Reason = err.Error()
		return proof
	}
	e := &editor{target: u.message, edit: edit}
	ends, err := runner.Rehearse(ctx, runner.Rehearsal{Sets: u.sets, Editor: e}, upTo(u.step.Label, script))
	if err = cmp.Or(err, e.failure()); err != nil {
		proof.Reason = err.Error()
		return proof
	}
	end := ends[0]
	proof.Reason = cmp.Or(end.Reason, fmt.Sprintf("%s, with the remarks %q", end.Verdict, end.Remarks))
	found := slices.ContainsFunc(end.Findings, func(f record.Finding) bool {
		return f.Field == u.result.Field && f.Clause == u.result.Clause
	})
	// A waived row, and a slip in an ordinary preamble, give a remark and no finding.
	remarked := end.Verdict == record.Pass && len(end.Remarks) > 0 && (waivedOnly || u.step.Label == engine.Preamble)
	proof.Caught = seen && (found || remarked)
	return proof
}

// upTo leaves out the steps after the last one with that label, to save time.
func upTo(label string, script *engine.Case) *engine.Case {
	short := *script
	short.Steps = func(a *engine.Attempt) []engine.Step {
		steps := script.Steps(a)
		for steps[len(steps)-1].Label != label {
			steps = steps[:len(steps)-1]
		}
		return steps
	}
	return &short
}
