package radio

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/location"
)

// reselectionWait is step 2 of TS 36.579-1 table 5.4.9.3-2.
const reselectionWait = 5 * time.Second

// maxCellsOn is from the note in TS 36.579-1 5.4.9.
const maxCellsOn = 2

// CheckCell refuses a cell that the bench lacks.
func CheckCell(n int) error { return procedure.OneOf("Cell", n, 1, 2, 4) }

// CheckCells refuses cells that cannot be on together.
func CheckCells(serving int, neighbours []int) error {
	if len(neighbours) > 1 || slices.Contains(neighbours, serving) {
		return errors.New("at most two cells are on at once: the serving cell and one other")
	}
	for _, n := range neighbours {
		if err := CheckCell(n); err != nil {
			return err
		}
	}
	return CheckCell(serving)
}

// PLMNOf is a cell's network, as a location body has it.
func PLMNOf(c settings.Cell) location.PLMN { return location.NewPLMN(string(c.MCC), string(c.MNC)) }

// NotDone is true of a radio step that the simulator cannot do, or that the handset did not follow.
func NotDone(err error) bool {
	return errors.Is(err, cells.ErrUnsupported) || errors.Is(err, cells.ErrNotReached)
}

func cellOn(ctx context.Context, s *procedure.Session, number int, level float64) error {
	if err := s.Cells.Configure(ctx, s.Cell(number, level)); err != nil {
		return err
	}
	return s.Cells.On(ctx, number)
}

// StartCells puts Cell 1 and its neighbours on the air, until the postamble.
func StartCells(ctx context.Context, s *procedure.Session, neighbours []int) error {
	if s.Cells == nil {
		return nil
	}
	s.DeferOff(s.Cells.AllOff)
	WatchCells(s)
	if err := s.Cells.AllOff(ctx); err != nil { // the last postamble may have failed
		return err
	}
	return ArrangeCells(ctx, s, 1, RoomFor(s, neighbours))
}

// RoomFor returns those neighbours of a preamble that the bench can have.
func RoomFor(s *procedure.Session, neighbours []int) []int {
	if len(neighbours) > 0 && !procedure.NeedTwoCells.Met(s.Rig) {
		s.Deviate("this bench has no second cell: the neighbour cell of the preamble is not on")
		return nil
	}
	return neighbours
}

// WatchCells makes a cell that drops out an error of the bench.
func WatchCells(s *procedure.Session) {
	if s.Cells == nil {
		return
	}
	s.Watch(s.Cells.Check)
	if s.Settings.CellsSetByHand() && s.Modem != nil {
		s.Watch(func(ctx context.Context) error { return checkPreset(ctx, s) })
	}
}

// checkPreset keeps a slip in an identity that was set by hand from being blamed on the client.
// The modem names its cell, which the client has no part in.
func checkPreset(ctx context.Context, s *procedure.Session) error {
	r, err := s.Modem.Registration(ctx)
	if err != nil || !r.HasCell {
		return nil // the modem has its own watch
	}
	all := s.Settings.Cells
	if slices.ContainsFunc([]settings.Cell{all.Cell1, all.Cell2, all.Cell4}, func(c settings.Cell) bool { return c.ECI == r.ECI }) {
		return nil
	}
	return fmt.Errorf("the modem is in a cell with ECI 0x%07X, which no cell of the bench file has; check the identities on the simulator", r.ECI)
}

// ArrangeCells leaves exactly these cells on. The old serving cell goes last, so the handset is never without one.
func ArrangeCells(ctx context.Context, s *procedure.Session, serving int, neighbours []int) error {
	changed := s.RememberCells()
	defer changed()
	wanted := append([]int{serving}, neighbours...)
	var on []int
	if s.Serving != 0 {
		on = append(slices.Clone(s.Neighbours), s.Serving)
	}
	dropOne := func() error {
		i := slices.IndexFunc(on, func(n int) bool { return !slices.Contains(wanted, n) })
		number := on[i]
		on = slices.Delete(on, i, i+1)
		return s.Cells.Off(ctx, number)
	}
	for _, n := range wanted {
		level := s.Settings.Cells.NeighbourLevel
		if n == serving {
			level = s.Settings.Cells.Level
		}
		if slices.Contains(on, n) {
			if err := s.Cells.SetLevel(ctx, n, level); err != nil {
				return err
			}
			continue
		}
		if len(on) == maxCellsOn {
			if err := dropOne(); err != nil {
				return err
			}
		}
		if err := cellOn(ctx, s, n, level); err != nil {
			return err
		}
		on = append(on, n)
	}
	for len(on) > len(wanted) {
		if err := dropOne(); err != nil {
			return err
		}
	}
	s.Serving, s.Neighbours = serving, neighbours
	return nil
}

// changeCells is one half of procedure 5.4.9 of TS 36.579-1: new levels, then a wait or a tracking area update.
type changeCells struct {
	procedure.LeavesNothing
	Serving    int   `key:"serving,required"`
	Neighbours []int `key:"neighbours"`
}

func (p *changeCells) Validate() error { return CheckCells(p.Serving, p.Neighbours) }

func (p *changeCells) Needs() []engine.Need {
	return []engine.Need{procedure.NeedCells, procedure.NeedTwoCells, procedure.NeedCellIdentities, procedure.NeedRRCRelease}
}

func (p *changeCells) Describe() string {
	if len(p.Neighbours) == 0 {
		return fmt.Sprintf("Change to Cell %d, with no other cell on", p.Serving)
	}
	return fmt.Sprintf("Change to Cell %d, with Cell %s as neighbour", p.Serving, procedure.Numbers(p.Neighbours))
}

func (p *changeCells) Run(ctx context.Context, s *procedure.Session) error {
	err := s.Cells.WaitIdle(ctx, s.Serving, 0)
	if NotDone(err) {
		err = s.Cells.ReleaseRRC(ctx, s.Serving)
	}
	if NotDone(err) {
		return engine.Inconclusive("the handset cannot reselect, because it stays RRC connected: %v", err)
	}
	if err != nil {
		return err
	}
	from, to := s.Settings.Cells.Cell(s.Serving), s.Settings.Cells.Cell(p.Serving)
	if err := ArrangeCells(ctx, s, p.Serving, p.Neighbours); err != nil {
		return err
	}
	s.CellsChanged = s.Clock.Now()
	if PLMNOf(from).TAI(from.TAC) == PLMNOf(to).TAI(to.TAC) {
		return s.Pause(ctx, "the handset to reselect", reselectionWait)
	}
	if err := AwaitAttach(ctx, s, "the tracking area update"); err != nil {
		return err
	}
	s.Record.Measure("tracking_area_update", s.Clock.Now().Sub(s.CellsChanged))
	s.CellsChanged = s.Clock.Now()
	return nil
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
	err := s.Cells.ReleaseRRC(ctx, s.Serving)
	if NotDone(err) {
		return engine.NotPerformed("%v", err)
	}
	return err
}

// RestoreCells leaves Cell 1 alone on the air first, so that the handset cannot stay in another.
func RestoreCells(ctx context.Context, s *procedure.Session, neighbours []int) error {
	if s.Cells == nil {
		return nil
	}
	if s.Serving != 1 {
		if err := (&changeCells{Serving: 1}).Run(ctx, s); err != nil {
			return err
		}
	}
	if neighbours = RoomFor(s, neighbours); slices.Equal(neighbours, s.Neighbours) {
		return nil
	}
	if err := ArrangeCells(ctx, s, 1, neighbours); err != nil {
		return err
	}
	return s.Pause(ctx, "the handset to measure the cells", reselectionWait)
}
