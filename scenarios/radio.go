package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/location"
)

// reselectionWait is step 2 of TS 36.579-1 table 5.4.9.3-2.
const reselectionWait = 5 * time.Second

// maxCellsOn is from the note in TS 36.579-1 5.4.9.
const maxCellsOn = 2

func checkCell(n int) error { return oneOf("Cell", n, 1, 2, 4) }

func checkCells(serving int, neighbours []int) error {
	if len(neighbours) > 1 || slices.Contains(neighbours, serving) {
		return errors.New("at most two cells are on at once: the serving cell and one other")
	}
	for _, n := range neighbours {
		if err := checkCell(n); err != nil {
			return err
		}
	}
	return checkCell(serving)
}

func plmnOf(c settings.Cell) location.PLMN { return location.NewPLMN(string(c.MCC), string(c.MNC)) }

// notDone is true of a radio step that the simulator cannot do, or that the handset did not follow.
func notDone(err error) bool {
	return errors.Is(err, cells.ErrUnsupported) || errors.Is(err, cells.ErrNotReached)
}

func (s *session) cellOn(ctx context.Context, number int, level float64) error {
	if err := s.Cells.Configure(ctx, s.Cell(number, level)); err != nil {
		return err
	}
	return s.Cells.On(ctx, number)
}

func (s *session) startCells(ctx context.Context, neighbours []int) error {
	if s.Cells == nil {
		return nil
	}
	s.DeferOff(s.Cells.AllOff)
	s.watchCells()
	if err := s.Cells.AllOff(ctx); err != nil { // the last postamble may have failed
		return err
	}
	return s.arrangeCells(ctx, 1, s.roomFor(neighbours))
}

// roomFor returns those neighbours of a preamble that the bench can have.
func (s *session) roomFor(neighbours []int) []int {
	if len(neighbours) > 0 && !needTwoCells.Met(s.Rig) {
		s.Deviate("this bench has no second cell: the neighbour cell of the preamble is not on")
		return nil
	}
	return neighbours
}

func (s *session) watchCells() {
	if s.Cells == nil {
		return
	}
	s.Watch(s.Cells.Check)
	if s.Settings.CellsSetByHand() && s.Modem != nil {
		s.Watch(s.checkPreset)
	}
}

// checkPreset keeps a slip in an identity that was set by hand from being blamed on the client.
// The modem names its cell, which the client has no part in.
func (s *session) checkPreset(ctx context.Context) error {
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

// arrangeCells leaves exactly these cells on. The old serving cell goes last, so the handset is never without one.
func (s *session) arrangeCells(ctx context.Context, serving int, neighbours []int) error {
	wanted := append([]int{serving}, neighbours...)
	var on []int
	if s.serving != 0 {
		on = append(slices.Clone(s.neighbours), s.serving)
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
		if err := s.cellOn(ctx, n, level); err != nil {
			return err
		}
		on = append(on, n)
	}
	for len(on) > len(wanted) {
		if err := dropOne(); err != nil {
			return err
		}
	}
	s.serving, s.neighbours = serving, neighbours
	return nil
}

// changeCells is one half of procedure 5.4.9 of TS 36.579-1: new levels, then a wait or a tracking area update.
type changeCells struct {
	Serving    int   `key:"serving,required"`
	Neighbours []int `key:"neighbours"`
}

func (p *changeCells) Validate() error { return checkCells(p.Serving, p.Neighbours) }

func (p *changeCells) needs() []engine.Need {
	return []engine.Need{needCells, needTwoCells, needCellIdentities, needRRCRelease}
}

func (p *changeCells) describe() string {
	if len(p.Neighbours) == 0 {
		return fmt.Sprintf("Change to Cell %d, with no other cell on", p.Serving)
	}
	return fmt.Sprintf("Change to Cell %d, with Cell %s as neighbour", p.Serving, numbers(p.Neighbours))
}

func (p *changeCells) run(ctx context.Context, s *session) error {
	err := s.Cells.WaitIdle(ctx, s.serving, 0)
	if notDone(err) {
		err = s.Cells.ReleaseRRC(ctx, s.serving)
	}
	if notDone(err) {
		return engine.Inconclusive("the handset cannot reselect, because it stays RRC connected: %v", err)
	}
	if err != nil {
		return err
	}
	from, to := s.Settings.Cells.Cell(s.serving), s.Settings.Cells.Cell(p.Serving)
	if err := s.arrangeCells(ctx, p.Serving, p.Neighbours); err != nil {
		return err
	}
	s.cellsChanged = s.Clock.Now()
	if plmnOf(from).TAI(from.TAC) == plmnOf(to).TAI(to.TAC) {
		return s.pause(ctx, "the handset to reselect", reselectionWait)
	}
	if err := s.awaitAttach(ctx, "the tracking area update"); err != nil {
		return err
	}
	s.Record.Measure("tracking_area_update", s.Clock.Now().Sub(s.cellsChanged))
	s.cellsChanged = s.Clock.Now()
	return nil
}

// releaseRRC is informative in the IPCAN test model (TS 36.579-1 5.4.1), so it blocks no verdict.
type releaseRRC struct {
	After time.Duration `key:"after" min:"0s"`
}

func (p *releaseRRC) describe() string {
	if p.After > 0 {
		return fmt.Sprintf("Wait %v, then release the RRC connection", p.After)
	}
	return "Release the RRC connection"
}

func (p *releaseRRC) run(ctx context.Context, s *session) error {
	if s.Cells == nil {
		return engine.NotPerformed("this bench has no cell simulator")
	}
	if err := s.pause(ctx, "the time to release", p.After); err != nil {
		return err
	}
	err := s.Cells.ReleaseRRC(ctx, s.serving)
	if notDone(err) {
		return engine.NotPerformed("%v", err)
	}
	return err
}
