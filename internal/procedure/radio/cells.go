package radio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcxbench/cells"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/location"
)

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

// StartCells puts Cell 1 and its neighbours on the air. Those that the last case left running stay as they are.
// meanwhile, unless nil, is done while the others start.
func StartCells(ctx context.Context, s *procedure.Session, neighbours []int, meanwhile func() error) error {
	defer s.Spend(engine.OnInstruments)()
	if s.Cells.Check(ctx) != nil {
		s.Air.Cells = nil
		if err := s.Cells.AllOff(ctx); err != nil {
			return err
		}
	}
	return arrange(ctx, s, layout{serving: 1, neighbours: roomFor(s, neighbours)}.prepared(s), meanwhile)
}

// roomFor returns those neighbours of a preamble that the bench can have.
func roomFor(s *procedure.Session, neighbours []int) []int {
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

// RestoreCells leaves Cell 1 alone on the air first, so that the handset cannot stay in another.
func RestoreCells(ctx context.Context, s *procedure.Session, neighbours []int) error {
	if s.Cells == nil {
		return nil
	}
	if s.Serving != 1 {
		if err := ChangeCells(ctx, s, 1); err != nil {
			return err
		}
	}
	return arrange(ctx, s, layout{serving: 1, neighbours: roomFor(s, neighbours)}.prepared(s), nil)
}
