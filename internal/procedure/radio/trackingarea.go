package radio

import (
	"context"
	"errors"
	"slices"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
)

// cell2TrackingArea puts Cell 2 into Cell 1's tracking area or into another, whatever the bench file says.
type cell2TrackingArea struct {
	SameAsCell1 bool `key:"same_as_cell1,required"`
}

func (p *cell2TrackingArea) Needs() []engine.Need {
	return []engine.Need{procedure.NeedCells, procedure.NeedOfCells("a driver that sets a cell's tracking area (cells.driver)", func(s *settings.Settings) bool {
		return s.CellCapabilities().Identity
	})}
}

func (p *cell2TrackingArea) SeesCells() {}

func (p *cell2TrackingArea) Describe() string {
	if p.SameAsCell1 {
		return "Put Cell 2 into the tracking area of Cell 1"
	}
	return "Put Cell 2 into a tracking area of its own"
}

func (p *cell2TrackingArea) Leaves(c *procedure.Postconditions) { c.Lasting = "another tracking area" }

func (p *cell2TrackingArea) Run(_ context.Context, s *procedure.Session) error {
	if s.Serving == 2 || slices.Contains(s.Neighbours, 2) {
		return errors.New("the case changes the tracking area of Cell 2 while that is on")
	}
	rig, own := *s.Rig, *s.Settings // copies, so that the next case has the bench file's
	switch first := own.Cells.Cell1.TAC; {
	case p.SameAsCell1:
		own.Cells.Cell2.TAC = first
	case own.Cells.Cell2.TAC == first:
		own.Cells.Cell2.TAC = first%0xFFFD + 1 // 0000 and FFFE are reserved (TS 23.003 19.4.2.3)
	}
	rig.Settings, s.Rig = &own, &rig
	return nil
}
