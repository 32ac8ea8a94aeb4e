package compare

import (
	"fmt"
	"math"
	"slices"

	"mcxbench/internal/record/tally"
)

const (
	// The least move that counts, in seconds: on the skipping clock, which no load disturbs, and on the real one.
	skippingFloor = 0.010
	realFloor     = 0.100
	// pollPeriod is the grain of the timings that the bench gets by asking the cell simulator.
	pollPeriod = 0.250
	// ownSpread is how many values a timing needs to have a spread of its own. With fewer it takes that
	// of all the run's timings of its name, of which there must be pooledSpread.
	ownSpread    = 5
	pooledSpread = 3
	// corroboration is how many timings without a spread must move the same way to be believed.
	corroboration = 3
)

var polled = []string{"attach", "tracking_area_update"}

// spreads estimates how far a run's timings scatter.
type spreads struct {
	exact  bool
	byName map[string]tally.Values
}

func spreadsOf(r *tally.Run) spreads {
	s := spreads{r.SkippingClock, map[string]tally.Values{}}
	for _, c := range r.Cases {
		for _, series := range c.Timings {
			s.byName[series.Name] = append(s.byName[series.Name], series.Values...)
		}
	}
	for _, values := range s.byName {
		slices.Sort(values)
	}
	return s
}

func (s spreads) of(series *tally.Series) (spread float64, known bool) {
	if s.exact || len(series.Values) >= ownSpread {
		return series.Values.Spread(), true
	}
	// The whole range, so that a stall of the machine widens the spread by as much as it moves its timing.
	pool := s.byName[series.Name]
	return pool.Quantile(1) - pool.Quantile(0), len(pool) >= pooledSpread
}

func (c *Comparison) timings(before, after *tally.Run) {
	oldSpreads, newSpreads := spreadsOf(before), spreadsOf(after)
	unsure := map[Kind][]Change{}
	for _, one := range after.Cases {
		other := before.Case(one.ID)
		for _, now := range one.Timings {
			if other == nil || now.Unit != "s" || other.Series(now.Key) == nil {
				continue
			}
			c.Timings++
			was := other.Series(now.Key)
			from, to := was.Values.Quantile(0.5), now.Values.Quantile(0.5)
			oldSpread, oldKnown := oldSpreads.of(was)
			newSpread, newKnown := newSpreads.of(now)
			if math.Abs(to-from) <= max(oldSpread+newSpread, floor(after, now.Name)) {
				continue
			}
			change := Change{Kind: Faster, Case: one.ID, What: fmt.Sprintf("step %s, %s: was %s; now %s (spread %s and %s)",
				now.Step, now.Label(), now.Format(from), now.Format(to), now.Format(oldSpread), now.Format(newSpread))}
			if math.Abs(to) >= math.Abs(from) { // a timer is worse the further it is from zero, early or late
				change.Kind = Slower
			}
			if oldKnown && newKnown {
				c.Changes = append(c.Changes, change)
			} else {
				unsure[change.Kind] = append(unsure[change.Kind], change)
			}
		}
	}
	for _, kind := range []Kind{Slower, Faster} {
		for _, change := range unsure[kind] {
			if len(unsure[kind]) < corroboration {
				change.Kind = Unsure
			}
			c.Changes = append(c.Changes, change)
		}
	}
}

func floor(r *tally.Run, name string) float64 {
	least := realFloor
	if r.SkippingClock {
		least = skippingFloor
	}
	if slices.Contains(polled, name) {
		least += pollPeriod
	}
	return least
}
