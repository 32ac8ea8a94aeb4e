package station

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

func TestAStationSwitchesAKeptHandsetOff(t *testing.T) {
	s, _, err := LoadSettings(settings.Sources{Sets: []string{"mcx.bootstrap=preshared"}})
	testenv.Check(t, err)
	var warnings, seen []string
	c := clock.NewSkipping(time.Now())
	events := record.New(c, record.SinkFunc(func(e record.Event) {
		if e.Note != nil && e.Note.Warning {
			warnings = append(warnings, e.Note.Text)
		}
	}))
	st := New(Config{Settings: s, Clock: c, Record: events})
	defer func() { testenv.Check(t, st.Shut(t.Context())) }()
	var refusal error
	keeping := &engine.Case{ID: "a", Steps: func(a *engine.Attempt) []engine.Step {
		a.Keep = func() *engine.Kept { return &engine.Kept{After: "a"} }
		return []engine.Step{{Label: engine.Preamble, Run: func(context.Context) error {
			if a.Kept == nil {
				seen = append(seen, "on")
				a.DeferOff(func(context.Context) error { seen = append(seen, "off"); return refusal })
			}
			return nil
		}}}
	}}
	for _, retry := range []int{0, 0, 1} {
		st.Attempt(t.Context(), keeping, record.CaseStart{Retry: retry}, schedule.Manner{KeepRegistered: true})
	}
	if got := strings.Join(seen, " "); got != "on off on" {
		t.Errorf("a retry must begin from switch-on: got %s", got)
	}

	refusal = errors.New("no answer")
	if st.Idle(t.Context()) {
		t.Error("a refused switch-off counts as clean")
	}
	testenv.Contains(t, strings.Join(warnings, "\n"),
		"switching off after a: no answer", "setting up the instruments again")
}
