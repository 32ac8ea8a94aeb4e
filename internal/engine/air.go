package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/wire/gad"
)

// Air is what the instruments radiate, and what the handset has had the time to find of it. It outlasts an attempt,
// so that the next one need not start a cell or the generator again.
type Air struct {
	Cells []*RunningCell
	Sky   Sky
	// SwitchedOn is when the handset's radio last came on, and ColdStart when its receiver last forgot its fix.
	SwitchedOn, ColdStart time.Time
	// Unknown is set once the instruments may differ from all this. They are then switched off before they are used.
	Unknown bool
}

// RunningCell is one that has been started. At cells.off_level no handset hears it.
type RunningCell struct {
	cells.Cell
	AudibleSince time.Time // zero at cells.off_level
}

// Sky is the state of the generator.
type Sky struct {
	Started time.Time // at location #1; zero while it is off
	Moved   bool      // since then
	// Interrupted is when the signals last came back after a move had stopped them.
	Interrupted time.Time
	// LeftBehind is where the receiver was when the signals last stopped, if that is not where they have gone on.
	LeftBehind *gad.Point
	// FixSeen is when the client last reported the right position.
	FixSeen time.Time
}

// Cell returns the running cell with that number, or nil.
func (a *Air) Cell(number int) *RunningCell {
	if i := slices.IndexFunc(a.Cells, func(c *RunningCell) bool { return c.Number == number }); i >= 0 {
		return a.Cells[i]
	}
	return nil
}

// RFOff switches off the cells and the generator, whichever fails.
func (r *Rig) RFOff(ctx context.Context) error {
	var cellsErr, gnssErr error
	if r.GNSS != nil {
		gnssErr = r.GNSS.Stop(ctx)
	}
	if r.Cells != nil {
		cellsErr = r.Cells.AllOff(ctx)
	}
	err := cmp.Or(cellsErr, gnssErr)
	r.Air.Cells, r.Air.Sky, r.Air.Unknown = nil, Sky{}, err != nil
	return err
}
