package gnss

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"mcxbench/gnsssim"
	"mcxbench/internal/driver"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/gad"
)

// Start is scenario #1 of TS 36.508 4.11.2, and the first step of #4: standing at location #1.
// A generator that stands there already runs on, unless each case is to begin at gnss.start_time.
func Start(ctx context.Context, s *procedure.Session) error {
	if s.GNSS == nil {
		return nil
	}
	defer s.Spend(engine.OnInstruments)()
	g, sky := s.Settings.GNSS, &s.Air.Sky
	var before *gad.Point
	if !sky.Started.IsZero() {
		here, err := s.GNSS.Position(ctx, s.Clock.Now())
		if err == nil && !sky.Moved && (g.StartTime.IsZero() || s.Kept != nil) {
			return nil
		}
		if err == nil && sky.Moved {
			before = new(PointOf(settings.Location(here)))
		}
	}
	*sky = engine.Sky{LeftBehind: before}
	if err := s.GNSS.SetLevel(ctx, g.Level); err != nil {
		return err
	}
	if err := s.GNSS.Start(ctx, gnsssim.Position(g.Location1), cmp.Or(g.StartTime.Time, s.Clock.Now())); err != nil {
		return err
	}
	sky.Started = s.Clock.Now()
	return nil
}

// Watch makes a generator that stops an error of the bench.
func Watch(s *procedure.Session) {
	if s.GNSS == nil {
		return
	}
	s.Watch(func(ctx context.Context) error {
		_, err := s.GNSS.Position(ctx, s.Clock.Now())
		return err
	})
}

// awaitedFix is the due time of the fix that AwaitFix has last allowed for.
type awaitedFix struct{ due time.Time }

// AwaitFix gives the handset what is left of its time to find the satellites, if a step ahead uses the position.
// The waits that the case prescribes before that step are part of this time.
func AwaitFix(ctx context.Context, s *procedure.Session) error {
	lead, isUsed := leadToPosition(s)
	if s.GNSS == nil || !isUsed {
		return nil
	}
	g, started := s.Settings.GNSS, s.Air.Sky.Started
	due := procedure.Latest(s.Air.ColdStart, started).Add(g.FirstFix)
	if started.After(s.Air.ColdStart) {
		due = procedure.Latest(due, started.Add(g.Refix))
	}
	awaited := procedure.State[awaitedFix](s)
	if awaited.due.Equal(due) { // a second wait would eat the timers that have started since
		return nil
	}
	awaited.due = due
	defer s.Spend(engine.OnHandset)()
	_, err := s.Await(ctx, "the handset's first fix", due.Add(-lead), nil)
	return err
}

// leadToPosition is the least time until a step uses this fix. A client's own timer may be early by the tolerance.
func leadToPosition(s *procedure.Session) (least time.Duration, isUsed bool) {
	lead := procedure.Lead{Expiries: map[string]time.Duration{}}
	for _, p := range s.Ahead {
		if procedure.BeginsCold(p) {
			break
		}
		if procedure.UsesPosition(p) {
			return time.Duration(float64(lead.Time) * max(1-float64(s.Settings.Tolerances.Timer), 0)), true
		}
		if waiting, waits := p.(procedure.Waiting); waits {
			waiting.AddWait(&lead)
		}
	}
	return 0, false
}

// setOff moves the receiver from where it is, along the points that way gives.
func setOff(
	ctx context.Context, s *procedure.Session, speed float64, way func(here gnsssim.Position) ([]gnsssim.Position, error),
) error {
	defer s.Spend(engine.OnInstruments)()
	s.NextWaitFrom = s.Clock.Now() // a generator that restarts does so during the wait
	here, err := s.GNSS.Position(ctx, s.Clock.Now())
	if err != nil {
		return err
	}
	points, err := way(here)
	if err != nil {
		return err
	}
	sky := &s.Air.Sky
	sky.Moved = true
	if err := s.GNSS.Move(ctx, gnsssim.Route{Points: points, Speed: speed}); err != nil {
		return err
	}
	if generator, mayRestart := s.GNSS.(driver.Restarter); mayRestart && generator.RestartsToMove() {
		s.Deviate("the generator restarts its signals for each move, so the handset loses its fix")
		back, refix := s.Clock.Now(), s.Settings.GNSS.Refix
		sky.Interrupted, sky.LeftBehind = back, new(PointOf(settings.Location(here)))
		s.Excuse(func(due time.Time) string {
			if due.After(back) && due.Before(back.Add(refix)) {
				return fmt.Sprintf("the generator had restarted its signals less than %v before (gnss.refix)", refix)
			}
			return ""
		})
	}
	return nil
}
