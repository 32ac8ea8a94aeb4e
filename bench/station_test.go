package bench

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
	"mcxbench/internal/testenv"
)

func TestAStationSwitchesAKeptHandsetOff(t *testing.T) {
	config, err := VirtualConfig("mcx.bootstrap=preshared")
	testenv.Check(t, err)
	var warnings, seen []string
	c := clock.NewSkipping(time.Now())
	st := newStation(config.settings, c, record.New(c, record.SinkFunc(func(e record.Event) {
		if e.Note != nil && e.Note.Warning {
			warnings = append(warnings, e.Note.Text)
		}
	})), nil)
	defer func() { testenv.Check(t, st.shut(t.Context())) }()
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
		st.attempt(t.Context(), keeping, record.CaseStart{Retry: retry}, schedule.Manner{KeepRegistered: true})
	}
	if got := strings.Join(seen, " "); got != "on off on" {
		t.Errorf("a retry must begin from switch-on: got %s", got)
	}

	refusal = errors.New("no answer")
	(&worker{station: st, say: func(text string) { t.Errorf("the worker says %q", text) }}).idle(t.Context())
	testenv.Contains(t, strings.Join(warnings, "\n"), "switching off after a: no answer", "setting up the instruments again")
}
