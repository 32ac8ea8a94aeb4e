package radio

import (
	"context"
	"time"

	"mcxbench/internal/procedure"
)

// ReleaseWait lets TCP finish before the radio connection goes (TS 36.579-1 5.3.10).
const ReleaseWait = 2 * time.Second

// Informative lets a radio action pass that was not done (5.4.1), and says so.
func Informative(s *procedure.Session, what string, err error) error {
	if NotDone(err) {
		s.Annotate("not performed: %s: %v", what, err)
		return nil
	}
	return err
}

// Release is the last step of most generic procedures.
func Release(ctx context.Context, s *procedure.Session, wait time.Duration, bearers bool) error {
	if err := s.Pause(ctx, "the time to release", wait); err != nil {
		return err
	}
	if s.Cells == nil {
		s.Annotate("not performed: the radio release: this bench has no cell simulator")
		return nil
	}
	if bearers {
		if err := Informative(s, "the bearer's release", s.Cells.ReleaseBearers(ctx, s.Serving)); err != nil {
			return err
		}
	}
	return Informative(s, "the RRC release", s.Cells.ReleaseRRC(ctx, s.Serving))
}
