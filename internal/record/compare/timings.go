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
	// ownSpread is how many values show a timing's spread. With fewer, it is at least that of all the run's timings of its name.
	ownSpread = 10
	// witnesses is how many values it takes to tell a move from a stall of the machine.
	witnesses = 3
)

var polled = []string{"attach", "reselection", "tracking_area_update"}

// sample is a timing in one run.
type sample struct {
	median, spread float64
	reach          float64 // from the least to the greatest timing of its name
	solid          bool    // no stall can have made the median
}

// sampler returns what gives the samples of a run.
func sampler(r *tally.Run) func(*tally.Series) sample {
	byName := map[string]tally.Values{}
	for _, c := range r.Cases {
		for _, series := range c.Timings {
			byName[series.Name] = append(byName[series.Name], series.Values...)
		}
	}
	for _, values := range byName {
		slices.Sort(values)
	}
	return func(series *tally.Series) sample {
		own, pool := series.Values, byName[series.Name]
		s := sample{own.Quantile(0.5), own.Spread(), pool.Quantile(1) - pool.Quantile(0), r.SkippingClock || len(own) >= witnesses}
		if !r.SkippingClock && len(own) < ownSpread {
			s.spread = max(s.spread, pool.Spread())
		}
		return s
	}
}

// pair is a timing in both runs.
type pair struct {
	id string
	tally.Key
	was, now sample
	moved    Kind // Slower, Faster or empty
}

func (p *pair) shift() float64 { return math.Abs(p.now.median - p.was.median) }

func pairs(before, after *tally.Run) (list []pair) {
	oldSample, newSample := sampler(before), sampler(after)
	for _, one := range after.Cases {
		other := before.Case(one.ID)
		for _, series := range one.Timings {
			if other == nil || series.Unit != "s" || other.Series(series.Key) == nil {
				continue
			}
			p := pair{id: one.ID, Key: series.Key, was: oldSample(other.Series(series.Key)), now: newSample(series)}
			switch {
			case p.shift() <= max(p.was.spread+p.now.spread, floor(after, p.Name)):
			case math.Abs(p.now.median) >= math.Abs(p.was.median): // a timer is worse the further it is from zero, early or late
				p.moved = Slower
			default:
				p.moved = Faster
			}
			list = append(list, p)
		}
	}
	return list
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

// general reports whether a good part of the timings moved as p did.
func (p *pair) general(among []pair) bool {
	alike := 0
	for _, other := range among {
		if other.moved == p.moved {
			alike++
		}
	}
	return alike >= witnesses && 3*alike >= len(among)
}

func (c *Comparison) timings(before, after *tally.Run) {
	all := pairs(before, after)
	c.Timings = len(all)
	for _, p := range all {
		kind := p.moved
		switch {
		case kind == "":
			continue
		case p.was.solid && p.now.solid, p.general(all), p.general(slices.DeleteFunc(slices.Clone(all), func(o pair) bool { return o.Name != p.Name })):
		case p.shift() > p.was.reach+p.now.reach:
			kind = Unsure
		default:
			continue
		}
		c.Changes = append(c.Changes, Change{Kind: kind, Case: p.id, What: fmt.Sprintf("step %s, %s: was %s; now %s (spread %s and %s)",
			p.Step, p.Label(), p.Format(p.was.median), p.Format(p.now.median), p.Format(p.was.spread), p.Format(p.now.spread))})
	}
}
