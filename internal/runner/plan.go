package runner

import (
	"fmt"
	"reflect"
	"time"

	"mcxbench/internal/record/timing"
	"mcxbench/internal/schedule"
)

const (
	maxRepeat  = 1_000_000
	maxRetries = 100
)

// Plan says which cases run, and how often. bench.Plan describes it, and converts to this type.
type Plan struct {
	Cases          []string
	Repeat         int
	Retries        int
	Until          string
	FailFast       bool
	Shuffle        *uint64
	KeepRegistered bool
	Strict         bool
	KeepGoing      bool
	Limits         []timing.Limit
}

// Validate says what is wrong with the plan, its cases apart.
func (p Plan) Validate() error {
	_, err := p.rules(time.Now())
	return err
}

func (p Plan) rules(now time.Time) (rules schedule.Rules, err error) {
	switch {
	case p.Repeat < 0 || p.Repeat > maxRepeat:
		return rules, fmt.Errorf("repeat is %d; want 1 to %d", p.Repeat, maxRepeat)
	case p.Retries < 0 || p.Retries > maxRetries:
		return rules, fmt.Errorf("retries is %d; want 0 to %d", p.Retries, maxRetries)
	}
	if err := validateLimits(p.Limits); err != nil {
		return rules, err
	}
	rules = schedule.Rules{Rounds: max(p.Repeat, 1), Retries: p.Retries, FailFast: p.FailFast, Shuffle: p.Shuffle}
	rules.Manner = schedule.Manner{KeepRegistered: p.KeepRegistered, Strict: p.Strict, KeepGoing: p.KeepGoing}
	rules.Until, err = deadline(p.Until, now)
	return rules, err
}

func validateLimits(limits []timing.Limit) error {
	for _, l := range limits {
		if err := l.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// changesLimits reports whether the plan has limits, and they are not those of the run.
func (p Plan) changesLimits(stored []timing.Limit) bool {
	return len(p.Limits) > 0 && !reflect.DeepEqual(p.Limits, stored)
}

// changes reports whether the plan asks for more than a new end to a run with those rules.
func (p Plan) changes(rules schedule.Rules) bool {
	newSchedule := len(p.Cases) > 0 || p.Repeat != 0 || p.Retries != 0 || p.FailFast || p.Shuffle != nil
	newManner := p.KeepRegistered && !rules.KeepRegistered ||
		p.Strict && !rules.Strict ||
		p.KeepGoing && !rules.KeepGoing
	return newSchedule || newManner
}

// deadline takes a time of day for its next occurrence on the PC's clock.
func deadline(until string, now time.Time) (time.Time, error) {
	if until == "" {
		return time.Time{}, nil
	}
	now = now.Round(0) // a PC that sleeps stops its monotonic clock
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, until); err == nil {
			on := func(day int) time.Time {
				return time.Date(now.Year(), now.Month(), day, t.Hour(), t.Minute(), t.Second(), 0, now.Location())
			}
			if today := on(now.Day()); today.After(now) {
				return today, nil
			}
			return on(now.Day() + 1), nil
		}
	}
	if d, err := time.ParseDuration(until); err == nil && d > 0 {
		return now.Add(d), nil
	}
	t, err := time.Parse(time.RFC3339, until)
	if err != nil {
		return t, fmt.Errorf("until is %.80q; want a time such as 07:00, 8h or 2026-01-31T07:00:00+01:00", until)
	}
	if !t.After(now) {
		return t, fmt.Errorf("until is %s, which has passed", until)
	}
	return t, nil
}
