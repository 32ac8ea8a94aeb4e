package procedure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
)

// Window is when the first message of a step may come.
type Window struct {
	// Before names a timer of the SS that must not have expired. No tolerance applies.
	Before string `key:"before"`
	// At names a timer that mirrors one of the handset's. The message is due when it expires.
	At string `key:"at"`
	// Within replaces timeouts.response. It runs from the start of the step, or from the answer of a user who is asked.
	Within time.Duration `key:"within" min:"1ms"`
}

func (w *Window) follow(o *Outline) error {
	switch {
	case w.Before != "" && w.At != "", w.Within != 0 && w.Before+w.At != "":
		return errors.New("give only one of before, at and within")
	case w.Before != "":
		return o.Running(&w.Before)
	case w.At != "":
		return o.Running(&w.At)
	}
	return nil
}

func (w *Window) describe() string {
	switch {
	case w.Before != "":
		return ", before " + w.Before + " expires"
	case w.At != "":
		return ", when " + w.At + " expires"
	case w.Within != 0:
		return ", within " + w.Within.String()
	}
	return ""
}

// Due is a window as it stands in a session.
type Due struct {
	// Clause is the requirement behind the window, if that is not just the case.
	Clause string
	// GiveUp lies past the window of a timer, so that a late message is reported with its delay and not as missing.
	GiveUp time.Time

	session          *Session
	timer            Timer // zero if the window has none
	from             time.Time
	earliest, latest time.Time // latest is zero where only GiveUp counts
	want             string
	afterUser        bool // from is the user's answer
}

func (w *Window) due(s *Session) (*Due, error) {
	now := s.Clock.Now()
	if w.Within != 0 {
		end := now.Add(w.Within)
		return &Due{session: s, from: now, latest: end, GiveUp: end, want: "within " + w.Within.String()}, nil
	}
	t := s.Timers[w.Before+w.At]
	d := &Due{session: s, timer: t, from: t.Started, latest: t.Expiry(), want: "under " + Seconds(t.Length)}
	if w.At != "" {
		margin := time.Duration(float64(t.Length) * float64(s.Settings.Tolerances.Timer))
		d.earliest, d.latest = t.Expiry().Add(-margin), t.Expiry().Add(margin)
		d.want = fmt.Sprintf("%s to %s", Seconds(t.Length-margin), Seconds(t.Length+margin))
	}
	d.GiveUp = d.latest.Add(s.Settings.Timeouts.Response)
	d.allowForUser()
	s.TimedFrom(t.Started)
	for _, stimulus := range []time.Time{s.CellsChanged, s.Requested} {
		if stimulus.After(cmp.Or(d.earliest, d.latest)) {
			return nil, tooSlow(t, stimulus)
		}
	}
	return d, d.lateMove()
}

func tooSlow(t Timer, acted time.Time) error {
	return fmt.Errorf("the bench was too slow to judge this: its last action came %s after %s started, which runs for %v",
		Seconds(acted.Sub(t.Started)), t.Name, t.Length)
}

// Due returns the window of the next message. That is the step's own for its first message, if the case gives one.
func (s *Session) Due() *Due {
	d := s.peekDue()
	s.step.due = nil
	return d
}

// HasWindow reports whether the case gives the step's next message a window.
func (s *Session) HasWindow() bool { return s.step.due != nil }

func (s *Session) peekDue() *Due {
	if s.step.due != nil {
		return s.step.due
	}
	return s.usualDue()
}

func (s *Session) usualDue() *Due {
	limit := s.Settings.Timeouts.Response
	return &Due{session: s, GiveUp: s.Clock.Now().Add(limit), want: fmt.Sprintf("within %v (timeouts.response)", limit)}
}

// Await waits until came holds, or it is time to give up.
func (d *Due) Await(ctx context.Context, what string, came func() bool) (bool, error) {
	if !d.latest.IsZero() {
		defer d.session.Spend(engine.OnPrescribed)()
	}
	return d.session.Await(ctx, what, d.GiveUp, came)
}

func (d *Due) clause() string { return cmp.Or(d.Clause, "the case") }

// Came holds a receive time to the window. The row goes with the next message that is judged.
func (d *Due) Came(at time.Time) {
	s := d.session
	if d.latest.IsZero() {
		return
	}
	row := record.Row{Field: "receive time", Want: d.want, Clause: d.clause()}
	row.Got = Seconds(max(at.Sub(d.from), 0)) + " after the step began"
	if d.afterUser {
		row.Got = Seconds(max(at.Sub(d.from), 0)) + " after the user had answered"
	}
	if d.timer.Name != "" {
		row.Got = fmt.Sprintf("%s after %s started", Seconds(at.Sub(d.from)), d.timer.Name)
		d.record(new(at.Sub(d.from).Seconds()))
	}
	if !d.earliest.IsZero() {
		s.Record.Measure("timer_deviation", at.Sub(d.timer.Expiry()))
	}
	switch {
	case at.Before(d.earliest):
		row.Field = "too early"
	case at.After(d.latest):
		row.Field = "too late"
		s.step.tooSlow = cmp.Or(d.slowUser(at), d.excuse("the message came too late"))
		if s.step.tooSlow == nil && d.timer.Name != "" && s.prompted.After(d.latest) {
			s.step.tooSlow = tooSlow(d.timer, s.prompted)
		}
	default:
		row.Held = true
	}
	s.step.timing = []record.Row{row}
}

func (d *Due) record(came *float64) {
	w := &record.Window{Timer: d.timer.Name, Length: d.timer.Length.Seconds(), Latest: d.latest.Sub(d.from).Seconds(), Came: came}
	if !d.earliest.IsZero() {
		w.Earliest = d.earliest.Sub(d.from).Seconds()
	}
	d.session.Record.Add(record.Event{Window: w})
}

// Missed is the outcome of a wait in vain. Whatever else is waiting has come in the message's place.
func (d *Due) Missed(what string) error {
	if a, came := d.session.Inbox.Take(engine.Any); came {
		return engine.Unexpected(a, what)
	}
	return d.silence(what)
}

func (d *Due) silence(what string) error {
	if excused := d.excuse("no " + what + " came"); excused != nil {
		return excused
	}
	f := record.Finding{Field: what, Got: "nothing", Want: d.want, Clause: d.Clause}
	if d.timer.Name != "" {
		d.record(nil)
		f.Want = fmt.Sprintf("%s after %s started", d.want, d.timer.Name)
		return engine.Missing(f, "no %s came in %s after %s started, want it at %s (%s)",
			what, Seconds(d.GiveUp.Sub(d.from)), d.timer.Name, d.want, d.clause())
	}
	if d.Clause != "" {
		return engine.Missing(f, "no %s came %s (%s)", what, d.want, d.Clause)
	}
	return engine.Missing(f, "no %s came %s", what, d.want)
}
