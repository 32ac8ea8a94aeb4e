package procedure

import (
	"cmp"
	"fmt"
	"time"

	"mcxbench/internal/engine"
)

// Excuse adds a reason why a right client may miss a window, for the rest of the attempt. It is asked with the end
// of the window, and returns "" where it does not apply.
func (s *Session) Excuse(why func(due time.Time) string) { s.excuses = append(s.excuses, why) }

// lateMove is inconclusive if the handset changed cells only when its message was due already.
func (d *Due) lateMove() error {
	moved := d.session.HandsetMoved
	if !moved.After(cmp.Or(d.earliest, d.latest)) {
		return nil
	}
	return engine.Inconclusive("the handset changed cells too late to judge this: %s after %s started, which runs for %v",
		Seconds(moved.Sub(d.from)), d.timer.Name, d.timer.Length)
}

// excuse is inconclusive if the radio may be why a message is late or missing. Else it is nil.
func (d *Due) excuse(what string) error {
	s, due := d.session, cmp.Or(d.latest, d.GiveUp)
	var why string
	left := due.Sub(s.HandsetMoved)
	if d.timer.Name != "" && d.earliest.IsZero() && s.HandsetMoved.After(d.from) && left < s.Settings.Timeouts.Response {
		why = fmt.Sprintf("it changed cells only %s before %s expired", Seconds(left), d.timer.Name)
	}
	for _, excuse := range s.excuses {
		why = cmp.Or(why, excuse(due))
	}
	if why == "" {
		return nil
	}
	return engine.Inconclusive("%s, but the client cannot be blamed: %s", what, why)
}
