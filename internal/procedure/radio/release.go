package radio

import (
	"context"
	"fmt"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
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

// ActivateBearer gives a call its dedicated bearer, on the PDN that the client has registered from.
func ActivateBearer(ctx context.Context, s *procedure.Session, bearer cells.Bearer) error {
	defer s.Spend(engine.OnInstruments)()
	b, _ := s.SS.Binding(s.IMPU())
	bearer.Address, bearer.APN = b.Source.Addr.Addr(), s.Settings.MCX.APN
	err := s.Cells.ActivateBearer(ctx, s.Serving, bearer)
	if err == nil && s.Settings.CellsKind() == settings.CMW500 {
		s.Deviate("the CMW500 has no QCI 69, 65 or 67: " +
			"the default bearer keeps its QCI, and a call gets a voice or video profile")
	}
	return Informative(s, "the dedicated bearer", err)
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
	defer s.Spend(engine.OnInstruments)()
	if bearers {
		if err := Informative(s, "the bearer's release", s.Cells.ReleaseBearers(ctx, s.Serving)); err != nil {
			return err
		}
	}
	return Informative(s, "the RRC release", s.Cells.ReleaseRRC(ctx, s.Serving))
}

// ReleaseRRC ends the RRC connection in the serving cell.
func ReleaseRRC(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnInstruments)()
	return s.Cells.ReleaseRRC(ctx, s.Serving)
}

// releaseRRC is informative in the IPCAN test model (TS 36.579-1 5.4.1), so it blocks no verdict.
type releaseRRC struct {
	procedure.LeavesNothing
	After time.Duration `key:"after" min:"0s"`
}

func (p *releaseRRC) Describe() string {
	if p.After > 0 {
		return fmt.Sprintf("Wait %v, then release the RRC connection", p.After)
	}
	return "Release the RRC connection"
}

func (p *releaseRRC) Run(ctx context.Context, s *procedure.Session) error {
	if s.Cells == nil {
		return engine.NotPerformed("this bench has no cell simulator")
	}
	if err := s.Pause(ctx, "the time to release", p.After); err != nil {
		return err
	}
	err := ReleaseRRC(ctx, s)
	if NotDone(err) {
		return engine.NotPerformed("%v", err)
	}
	return err
}
