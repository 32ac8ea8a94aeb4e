package scenarios

import (
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
)

// window is when a message may come: the arguments that every expecting procedure can take.
type window struct {
	// Before names a timer of the SS that must not have expired. No tolerance applies.
	Before string `key:"before"`
	// At names a timer that mirrors one of the handset's. The message is due when it expires.
	At string `key:"at"`
	// Within replaces timeouts.response.
	Within time.Duration `key:"within" min:"1ms"`
}

func (w *window) follow(e *earlier) error {
	switch {
	case w.Before != "" && w.At != "", w.Within != 0 && w.Before+w.At != "":
		return errors.New("give only one of before, at and within")
	case w.Before != "":
		return e.running(&w.Before)
	case w.At != "":
		return e.running(&w.At)
	}
	return nil
}

func (w *window) describe() string {
	switch {
	case w.Before != "":
		return " before " + w.Before + " expires"
	case w.At != "":
		return " when " + w.At + " expires"
	case w.Within != 0:
		return " within " + w.Within.String()
	}
	return ""
}

// bounds are a window as it stands in a session.
type bounds struct {
	timer            timer // zero if the window has none
	earliest, latest time.Time
	// giveUp lies past latest, so that a late message is reported with its delay and not as missing.
	giveUp time.Time
	want   string
}

func (w *window) bounds(s *session) (bounds, error) {
	response := s.Settings.Timeouts.Response
	b := bounds{timer: s.timers[w.Before+w.At]}
	decisive := b.timer.expiry()
	switch {
	case w.At != "":
		margin := time.Duration(float64(b.timer.length) * float64(s.Settings.Tolerances.Timer))
		b.earliest, b.latest = b.timer.expiry().Add(-margin), b.timer.expiry().Add(margin)
		b.want, decisive = fmt.Sprintf("%s to %s", seconds(b.timer.length-margin), seconds(b.timer.length+margin)), b.earliest
	case w.Before != "":
		b.latest, b.want = b.timer.expiry(), "under "+seconds(b.timer.length)
	case w.Within != 0:
		b.latest = s.Clock.Now().Add(w.Within)
		return bounds{latest: b.latest, giveUp: b.latest, want: "within " + w.Within.String()}, nil
	default:
		b.latest = s.Clock.Now().Add(response)
		return bounds{latest: b.latest, giveUp: b.latest, want: fmt.Sprintf("within %v (timeouts.response)", response)}, nil
	}
	b.giveUp = b.latest.Add(response)
	for _, stimulus := range []time.Time{s.cellsChanged, s.requested} {
		if stimulus.After(decisive) {
			return b, fmt.Errorf("the bench was too slow to judge this: its last action came %s after %s started, which runs for %v",
				seconds(stimulus.Sub(b.timer.started)), b.timer.name, b.timer.length)
		}
	}
	return b, nil
}

// judge compares a receive time with the bounds.
func (b bounds) judge(s *session, at time.Time, clause string, m *engine.Mismatches) {
	if b.timer.name == "" {
		return
	}
	b.record(s, new(at.Sub(b.timer.started).Seconds()))
	if !b.earliest.IsZero() {
		s.Record.Measure("timer_deviation", at.Sub(b.timer.expiry()))
	}
	got := fmt.Sprintf("%s after %s started", seconds(at.Sub(b.timer.started)), b.timer.name)
	switch {
	case at.Before(b.earliest):
		m.Add("too early", got, b.want, clause)
	case at.After(b.latest):
		m.Add("too late", got, b.want, clause)
	}
}

func (b bounds) record(s *session, came *float64) {
	w := &record.Window{Timer: b.timer.name, Length: b.timer.length.Seconds(), Latest: b.latest.Sub(b.timer.started).Seconds(), Came: came}
	if !b.earliest.IsZero() {
		w.Earliest = b.earliest.Sub(b.timer.started).Seconds()
	}
	s.Record.Add(record.Event{Window: w})
}

func (b bounds) missed(s *session, what, clause string) error {
	if b.timer.name == "" {
		return engine.Silent("no %s came %s (%s)", what, b.want, clause)
	}
	b.record(s, nil)
	return engine.Silent("no %s came in %s after %s started, want it at %s (%s)", what, seconds(b.giveUp.Sub(b.timer.started)), b.timer.name, b.want, clause)
}
