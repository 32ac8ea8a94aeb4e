package radio

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
)

const (
	// reselection is how long a UE may take to move to a cell that it has found: Tevaluate and Tmeasure of
	// TS 36.133 4.2.2.3, at a DRX cycle of 1.28 s.
	reselection = 8 * time.Second
	// followEvery is how often the modem is asked for its cell.
	followEvery = 250 * time.Millisecond
	// releaseByHandEvery keeps a person from being asked for a release again and again.
	releaseByHandEvery = 15 * time.Second
)

// changeCells is one half of procedure 5.4.9 of TS 36.579-1: new levels, and then the handset's move.
type changeCells struct {
	procedure.LeavesNothing
	Serving    int   `key:"serving,required"`
	Neighbours []int `key:"neighbours"`
}

func (p *changeCells) Validate() error { return CheckCells(p.Serving, p.Neighbours) }

func (p *changeCells) Needs() []engine.Need {
	return []engine.Need{procedure.NeedCells, procedure.NeedTwoCells, procedure.NeedCellIdentities, procedure.NeedRRCRelease}
}

func (p *changeCells) SeesCells() {}

func (p *changeCells) Describe() string {
	if len(p.Neighbours) == 0 {
		return fmt.Sprintf("Change to Cell %d, with no other cell on", p.Serving)
	}
	return fmt.Sprintf("Change to Cell %d, with Cell %s as neighbour", p.Serving, procedure.Numbers(p.Neighbours))
}

func (p *changeCells) Run(ctx context.Context, s *procedure.Session) error {
	from, address := s.Serving, ownAddress(ctx, s)
	if err := makeIdle(ctx, s, from); NotDone(err) {
		return engine.Inconclusive("the handset cannot reselect, because it stays RRC connected: %v", err)
	} else if err != nil {
		return err
	}
	if err := arrange(ctx, s, layout{serving: p.Serving, neighbours: p.Neighbours}, nil); err != nil {
		return err
	}
	changed := s.Clock.Now()
	s.CellsChanged = changed
	defer s.Spend(engine.OnHandset)()
	if err := followHandset(ctx, s, from); err != nil {
		return err
	}
	if err := followAddress(ctx, s, address); err != nil {
		return err
	}
	s.HandsetMoved = s.Clock.Now()
	s.Excuse(func(time.Time) string { return lostRegistration(s, changed) })
	return AwaitNeighbours(ctx, s)
}

// ChangeCells leaves these cells on, and follows the handset to the serving one.
func ChangeCells(ctx context.Context, s *procedure.Session, serving int, neighbours ...int) error {
	return (&changeCells{Serving: serving, Neighbours: neighbours}).Run(ctx, s)
}

func makeIdle(ctx context.Context, s *procedure.Session, cell int) error {
	defer s.Spend(engine.OnInstruments)()
	err := s.Cells.WaitIdle(ctx, cell, 0)
	if NotDone(err) {
		return s.Cells.ReleaseRRC(ctx, cell)
	}
	return err
}

// followHandset waits until the modem names the serving cell, and the simulator has seen any tracking area update.
func followHandset(ctx context.Context, s *procedure.Session, from int) error {
	was, is := s.Settings.Cells.Cell(from), s.Settings.Cells.Cell(s.Serving)
	seen, err := followModem(ctx, s, from)
	switch {
	case err != nil:
		return err
	case PLMNOf(was).TAI(was.TAC) != PLMNOf(is).TAI(is.TAC):
		if err := AwaitAttach(ctx, s, "the tracking area update"); err != nil {
			return err
		}
		s.Record.Measure("tracking_area_update", s.Clock.Now().Sub(s.CellsChanged))
	case seen:
		s.Record.Measure("reselection", s.Clock.Now().Sub(s.CellsChanged))
	default:
		s.Deviate("no modem names its cell in +CEREG, so a reselection is waited for and not seen")
		due := procedure.Latest(foundBy(s, s.Serving), s.CellsChanged).Add(reselection)
		_, err = s.Await(ctx, "the handset to reselect", due, nil)
	}
	return err
}

// followModem reports false for a modem that cannot tell. One that has stopped answering has a watch of its own.
func followModem(ctx context.Context, s *procedure.Session, from int) (seen bool, err error) {
	if s.Modem == nil {
		return false, nil
	}
	limit, released := s.Settings.Timeouts.Attach, s.Clock.Now()
	deadline := released.Add(limit)
	s.Announce(fmt.Sprint("the handset to move to Cell ", s.Serving), deadline)
	for {
		r, err := s.Modem.Registration(ctx)
		switch {
		case err != nil || r.Registered() && !r.HasCell:
			return false, ctx.Err()
		case r.HasCell && r.ECI == s.Settings.Cells.Cell(s.Serving).ECI:
			return true, nil
		case !s.Clock.Now().Before(deadline):
			return false, engine.Inconclusive("the handset did not move to Cell %d within %v (timeouts.attach).%s %s",
				s.Serving, limit, Diagnose(ctx, s), whyNoMove(s, from))
		}
		// Traffic of the handset's own connects it again, and a connected handset does not reselect.
		mayAsk := s.Settings.CellsKind() != settings.Manual || s.Clock.Now().Sub(released) >= releaseByHandEvery
		if slices.Contains(s.Neighbours, from) && mayAsk {
			if err := makeIdle(ctx, s, from); err != nil && !NotDone(err) {
				return false, err
			}
			released = s.Clock.Now()
		}
		if err := s.Clock.Sleep(ctx, followEvery); err != nil {
			return false, err
		}
	}
}

func whyNoMove(s *procedure.Session, from int) string {
	if PLMNOf(s.Settings.Cells.Cell(from)) != PLMNOf(s.Settings.Cells.Cell(s.Serving)) {
		return "Check that the cell's RF reaches the handset, and that the USIM may roam into its PLMN"
	}
	return "Check that the cell's RF reaches the handset, and that the cells make it measure its neighbours"
}

// ownAddress is the one that the client has registered from, if the modem lists it. Else it is invalid.
func ownAddress(ctx context.Context, s *procedure.Session) netip.Addr {
	b, registered := s.SS.Binding(s.IMPU())
	if s.Modem == nil || !registered {
		return netip.Addr{}
	}
	if addresses, _ := s.Modem.Addresses(ctx); slices.Contains(addresses, b.Source.Addr.Addr()) {
		return b.Source.Addr.Addr()
	}
	return netip.Addr{}
}

// followAddress waits for a handset that has attached anew, and lost its address, to be registered again.
func followAddress(ctx context.Context, s *procedure.Session, before netip.Addr) error {
	if !before.IsValid() {
		return nil
	}
	if addresses, err := s.Modem.Addresses(ctx); err != nil || slices.Contains(addresses, before) {
		return ctx.Err()
	}
	limit := s.Settings.Timeouts.Preamble
	isBack, err := s.Await(ctx, "the client to register again", s.Clock.Now().Add(limit), func() bool {
		b, registered := s.SS.Binding(s.IMPU())
		return registered && b.Source.Addr.Addr() != before && (s.SS.Core == nil || s.SS.Authorised(b, s.Service))
	})
	if err == nil && !isBack {
		return engine.Inconclusive("the handset lost its address %s at the change of cells, and the client was not "+
			"registered and authorised again within %v (timeouts.preamble)", before, limit)
	}
	return err
}

// lostRegistration excuses a client that had to begin again, and with that may have lost its configuration and timers.
func lostRegistration(s *procedure.Session, changed time.Time) string {
	if b, registered := s.SS.Binding(s.IMPU()); registered && b.Since.Before(changed) {
		return ""
	}
	return "its registration did not outlast the change of cells"
}
