package procedure

import (
	"time"

	"mcxbench/internal/engine"
)

// userTurn is the time from a request to the user until its answer. It is never held against the handset.
type userTurn struct{ from, to time.Time }

// endUserTurn starts the step's own window again. A timer of the case runs on, but the handset
// still gets the usual time to send.
func (s *Session) endUserTurn(began time.Time) {
	now := s.Clock.Now()
	s.userTurns = append(s.userTurns, userTurn{began, now})
	if d := s.step.due; d != nil && d.timer.Name == "" {
		end := now.Add(d.latest.Sub(d.from))
		d.from, d.latest, d.GiveUp, d.afterUser = now, end, end, true
	} else if d != nil {
		d.allowForUser()
	}
}

// allowForUser keeps a window that ends with a timer from giving up while the handset waits for its user.
func (d *Due) allowForUser() {
	s := d.session
	if len(s.userTurns) == 0 || !d.earliest.IsZero() {
		return
	}
	answered := s.userTurns[len(s.userTurns)-1].to
	end := d.latest.Add(s.userTime(d.from, answered))
	if answered.After(end) {
		end = answered
	}
	d.GiveUp = end.Add(s.Settings.Timeouts.Response)
}

// userTime is how much of a span the bench has waited for the user.
func (s *Session) userTime(from, to time.Time) (total time.Duration) {
	for _, turn := range s.userTurns {
		before, after := max(from.Sub(turn.from), 0), max(turn.to.Sub(to), 0)
		total += max(turn.to.Sub(turn.from)-before-after, 0)
	}
	return total
}

// slowUser is the outcome for a late message that would have come before its timer expired, but for the user.
// It is nil for any other. A message that is due when a timer expires does not wait for the user.
func (d *Due) slowUser(at time.Time) error {
	took := d.session.userTime(d.from, at)
	if d.timer.Name == "" || !d.earliest.IsZero() || at.Add(-took).After(d.latest) {
		return nil
	}
	return engine.Inconclusive("the user took %s of %s, which runs for %v, so the handset's delay cannot be judged",
		Seconds(took), d.timer.Name, d.timer.Length)
}
