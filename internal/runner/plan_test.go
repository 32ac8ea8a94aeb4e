package runner

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"mcxbench/internal/schedule"
	"mcxbench/internal/testenv"
)

func TestUntil(t *testing.T) {
	zone, err := time.LoadLocation("Europe/Berlin")
	testenv.Check(t, err)
	now := time.Date(2026, 3, 28, 18, 0, 0, 0, zone) // the clocks go forward in this night
	for until, want := range map[string]time.Duration{
		"07:00":                12 * time.Hour,
		"7:00":                 12 * time.Hour,
		"18:00":                23 * time.Hour,
		"18:00:30":             30 * time.Second,
		"90m":                  90 * time.Minute,
		"2026-03-28T20:00:00Z": 3 * time.Hour,
	} {
		if got, err := deadline(until, now); err != nil || got.Sub(now) != want {
			t.Errorf("%s: got %v and %v, want %v from now", until, got, err, want)
		}
	}
	for _, until := range []string{"25:00", "7", "-1h", "2020-01-01T00:00:00Z"} {
		_, err := deadline(until, now)
		testenv.Fails(t, err, until)
	}
}

func FuzzStoredPlan(f *testing.F) {
	f.Add(`{"format":1,"cases":["a"],"rules":{"rounds":2,"shuffle":3},"settings":{"values":{"name":"x"}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := parsePlan(strings.NewReader(text)); err == nil && !schedule.New(p.Cases, p.Rules).Waiting() {
			t.Errorf("%+v owes nothing", p)
		}
	})
}
