package result

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"mcxbench/internal/record"
)

// runEntry is the test of junit.xml that stands for the run itself.
const runEntry = "mcxbench/run"

// Announce writes the junit.xml of a run that is about to record its start, so that no kill leaves it without one.
func Announce(dir string, start record.Event) {
	var r Result
	r.Take(start)
	var totals junitTotals
	entries, err := r.junitUnended(&totals)
	head, headErr := r.junitHead(totals)
	if cmp.Or(err, headErr) == nil { // the last Write reports what is wrong
		_ = record.ReplaceWith(filepath.Join(dir, junitName), slices.Concat(head, entries, []byte(junitTail)))
	}
}

// junitUnended returns the entries that keep a run that was cut short from looking green, and counts them.
// A killed run cannot say so afterwards, so they are there for as long as it has not ended.
func (r *Result) junitUnended(totals *junitTotals) (entries []byte, err error) {
	for _, c := range r.unended() {
		entry, addErr := totals.add(c)
		entries, err = append(entries, entry...), cmp.Or(err, addErr)
	}
	return entries, err
}

func (r *Result) unended() []Case {
	cutOff := func(c Case) bool { return c.Unfinished && c.Verdict != record.Skipped }
	var reason string
	switch {
	case !r.Finished:
		reason = "the run has not ended: it was killed, or is still going on"
	case r.Interrupted && r.owed() > 0 && !slices.ContainsFunc(r.Cases, cutOff):
		reason = "the run was interrupted"
	default:
		return nil
	}
	reason += fmt.Sprintf("; planned attempts that are left: %d", r.owed())
	cases := []Case{standIn(runEntry, record.Error, reason)}
	for _, id := range r.NotRun {
		if !slices.ContainsFunc(r.Cases, func(c Case) bool { return c.ID == id }) {
			cases = append(cases, standIn(id, record.Skipped, "not run, or cut off: the run has not ended"))
		}
	}
	return cases
}

func (r *Result) owed() (attempts int) {
	for _, t := range r.Summary {
		attempts += t.RoundsLeft
	}
	return attempts
}

func standIn(id string, verdict record.Verdict, reason string) Case {
	return Case{CaseStart: record.CaseStart{ID: id}, CaseEnd: record.CaseEnd{Verdict: verdict, Reason: reason}}
}
