// Package compare finds what changed between two runs.
package compare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

// Kind is a sort of change, worded as its heading.
type Kind string

// The kinds.
const (
	NewFailure   Kind = "New failures"
	NoLongerPass Kind = "No longer passing"
	Slower       Kind = "Slower"
	NotJudged    Kind = "Not judged in the new run"
	Fixed        Kind = "Fixed"
	Faster       Kind = "Faster"
	Flaky        Kind = "Flaky"
	StillFailing Kind = "Still failing"
	Unsure       Kind = "Moved, but measured too seldom to tell"
	Other        Kind = "Other changes"
)

// Kinds are in the order in which they matter.
var Kinds = []Kind{NewFailure, NoLongerPass, Slower, NotJudged, Fixed, Faster, Flaky, StillFailing, Unsure, Other}

// Regression reports whether the handset has become worse.
func (k Kind) Regression() bool { return k == NewFailure || k == NoLongerPass || k == Slower }

// Change is one difference in one case.
type Change struct {
	Kind               Kind
	Case, What, Reason string
}

// Comparison is how the new run differs from the old.
type Comparison struct {
	Changes []Change
	// Cases counts those that passed or failed in both runs; Timings, the measurements that both have.
	Cases, Timings int
	// Caveats are differences of the benches that may explain the changes.
	Caveats []string
}

// chance is how unlikely a row of equal verdicts must be, at the old rate, before a flaky case counts as changed.
const chance = 0.01

// Runs compares two runs.
func Runs(before, after *tally.Run) *Comparison {
	c := &Comparison{Caveats: caveats(before, after)}
	for _, now := range after.Cases {
		was := cmp.Or(before.Case(now.ID), &tally.Case{})
		if judged(was) && judged(now) {
			c.Cases++
		}
		if kind := classify(was, now); kind != "" {
			reason := cmp.Or(now.Reasons[record.Fail], now.Reasons[now.Counts.State()])
			if s := newlyFailed(was, now); s != nil && was.Counts[record.Fail] > 0 {
				reason = record.InStep(s.Label, s.Reason) // the case's own reason may be the old failure
			}
			c.Changes = append(c.Changes, Change{kind, now.ID, fmt.Sprintf("was %v; now %v", was.Counts, now.Counts), reason})
		}
	}
	for _, was := range before.Cases {
		if after.Case(was.ID) == nil {
			c.Changes = append(c.Changes, Change{Kind: Other, Case: was.ID, What: fmt.Sprintf("was %v; not in the new plan", was.Counts)})
		}
	}
	if before.SkippingClock == after.SkippingClock {
		c.timings(before, after)
	}
	return c
}

func judged(c *tally.Case) bool { return c.Counts[record.Pass]+c.Counts[record.Fail] > 0 }

func classify(was, now *tally.Case) Kind {
	before, after := was.Counts.State(), now.Counts.State()
	// unlikely reports whether the old rate of a verdict can hardly explain that the new run had no other.
	unlikely := func(v record.Verdict) bool {
		rate := float64(was.Counts[v]) / float64(was.Counts[record.Pass]+was.Counts[record.Fail])
		return after == v && math.Pow(rate, float64(now.Counts[v])) < chance
	}
	brokeMore := brokePurpose(was, now) || newlyFailed(was, now) != nil
	switch {
	case now.Counts[record.Fail] > 0 && (was.Counts[record.Fail] == 0 || unlikely(record.Fail) || brokeMore):
		return NewFailure
	case after == record.Inconc && was.Counts[record.Pass] > 0:
		return NoLongerPass
	case judged(was) && !judged(now):
		return NotJudged
	case was.Counts[record.Fail] > 0 && unlikely(record.Pass):
		return Fixed
	case before == tally.Flaky || after == tally.Flaky:
		return Flaky
	case after == record.Fail:
		return StillFailing
	case before != after || was.Counts[record.Inconc] == 0 && now.Counts[record.Inconc] > 0:
		return Other
	}
	return ""
}

// brokePurpose finds the new failure that an old one in the same case would hide.
func brokePurpose(was, now *tally.Case) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(now.Purposes)), func(n int) bool {
		return was.Purposes[n].State() == record.Pass && now.Purposes[n][record.Fail] > 0
	})
}

// newlyFailed returns the first step that fails and used to pass, or nil. One that the old run never reached is not new.
func newlyFailed(was, now *tally.Case) *tally.Step {
	for _, s := range now.Steps {
		if old := was.Step(s.Label); s.Failed && old != nil && !old.Failed {
			return s
		}
	}
	return nil
}

func caveats(before, after *tally.Run) (list []string) {
	if !slices.Equal(before.VirtualDevices, after.VirtualDevices) {
		list = append(list, "the runs differ in which devices were virtual")
	}
	if before.SkippingClock != after.SkippingClock {
		list = append(list, "timings are not compared, since the clock skipped in only one run")
	}
	only := func(which string, these, those []string) {
		for _, d := range these {
			if !slices.Contains(those, d) {
				list = append(list, "deviation of the "+which+" run only: "+d)
			}
		}
	}
	only("old", before.Deviations, after.Deviations)
	only("new", after.Deviations, before.Deviations)
	return append(list, sourceCaveats(before, after)...)
}

// sourceCaveats name the cases whose text has changed under their ID, and those that are not 3GPP's text.
func sourceCaveats(before, after *tally.Run) (list []string) {
	var derived []string
	for _, c := range slices.Concat(after.Cases, before.Cases) {
		if c.Origin == record.Derived && !slices.Contains(derived, c.ID) {
			derived = append(derived, c.ID)
		}
	}
	if len(derived) > 0 {
		list = append(list, record.Derived.Caution()+": "+strings.Join(derived, ", "))
	}
	var unnamed bool
	for _, now := range after.Cases {
		switch was := before.Case(now.ID); {
		case was == nil || !judged(was) || !judged(now) || was.Edition == now.Edition:
		case was.Edition == "" || now.Edition == "":
			unnamed = true
		default:
			const text = "%s follows another edition, so its steps may differ: was %s; now %s"
			list = append(list, fmt.Sprintf(text, now.ID, was.Edition, now.Edition))
		}
	}
	if unnamed {
		list = append(list, "only one run names the editions of its cases, so their steps may differ")
	}
	return list
}
