package bench

import (
	"fmt"
	"path/filepath"
	"time"

	"mcxbench/internal/schedule"
	"mcxbench/internal/userfile"
)

const (
	maxRepeat  = 1_000_000
	maxRetries = 100
)

// Plan says which cases run, and how often. The zero value is every built-in case, once.
type Plan struct {
	// Cases are IDs, globs of IDs and names of YAML files.
	Cases []string `key:"cases"`
	// Repeat is the number of rounds through the cases.
	Repeat int `key:"repeat" min:"1"`
	// Retries is how many more attempts a case gets in a round after a fail, an inconc or an error.
	Retries int `key:"retries"`
	// Until is when the last case may start: 07:00, 8h or 2026-01-31T07:00:00+01:00.
	Until string `key:"until"`
	// FailFast ends the run at the first fail that has no retry left.
	FailFast bool `key:"fail_fast"`
	// Shuffle, unless nil, seeds a new order for each round.
	Shuffle *uint64 `key:"shuffle"`
	// KeepRegistered leaves the handset on after a pass, where the next case can begin from that.
	KeepRegistered bool `key:"keep_registered"`
	// Strict turns a pass with a remark into inconc, as a rehearsal of certification.
	Strict bool `key:"strict"`
}

// LoadPlan reads and checks a plan file (YAML, TOML or JSON). The case files that it names are taken
// to be beside it. Whether its cases exist is for scenarios.Select to say.
func LoadPlan(file string) (Plan, error) {
	var p Plan
	root, err := userfile.Read(file)
	if err == nil {
		err = userfile.Decode(root, &p)
	}
	if err == nil && p.Cases != nil && len(p.Cases) == 0 {
		err = root.Errorf("cases is empty; leave it out to run them all")
	}
	for i, pattern := range p.Cases {
		if userfile.IsYAML(pattern) && !filepath.IsAbs(pattern) {
			p.Cases[i] = filepath.Join(filepath.Dir(file), pattern)
		}
	}
	return p, err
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
	rules = schedule.Rules{Rounds: max(p.Repeat, 1), Retries: p.Retries, FailFast: p.FailFast, Shuffle: p.Shuffle}
	rules.Manner = schedule.Manner{KeepRegistered: p.KeepRegistered, Strict: p.Strict}
	rules.Until, err = deadline(p.Until, now)
	return rules, err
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
