package radio

import (
	"context"
	"slices"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
)

// timedChange returns the next change of cells, if a timer starts before it and no step before it sees the cells.
func timedChange(s *procedure.Session) *changeCells {
	isTimed := false
	for _, p := range s.Ahead {
		if change, isChange := p.(*changeCells); isChange && isTimed {
			return change
		}
		if procedure.Is[procedure.SeesCells](p) || procedure.Is[procedure.Raw](p) {
			return nil
		}
		isTimed = isTimed || procedure.Is[procedure.StartsTimer](p)
	}
	return nil
}

// prepared is the layout with the cell of a timed change running. A cell of the same PLMN is a neighbour, so that
// the handset has found it by then. One of another PLMN stays inaudible.
func (l layout) prepared(s *procedure.Session) layout {
	change, cells := timedChange(s), s.Settings.Cells
	switch {
	case change == nil || change.Serving == l.serving || !s.Settings.CellCapabilities().Level:
		return l
	case PLMNOf(cells.Cell(change.Serving)) == PLMNOf(cells.Cell(l.serving)):
		return layout{serving: l.serving, neighbours: []int{change.Serving}}
	}
	return layout{serving: l.serving, standby: []int{change.Serving}}
}

// Prepare does the slow part of the next change of cells, before the timer starts that the change must fit into.
func Prepare(ctx context.Context, s *procedure.Session) error {
	if s.Cells == nil || timedChange(s) == nil {
		return nil
	}
	l := layout{serving: s.Serving, neighbours: s.Neighbours}.prepared(s)
	if !slices.Equal(l.neighbours, s.Neighbours) || len(l.standby) > 0 && s.Air.Cell(l.standby[0]) == nil {
		if err := arrange(ctx, s, l, nil); err != nil {
			return err
		}
	}
	return AwaitNeighbours(ctx, s)
}

// AwaitNeighbours gives the handset what is left of cells.detection to find them. No command shows that it has.
func AwaitNeighbours(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnHandset)()
	for _, number := range s.Neighbours {
		if _, err := s.Await(ctx, "the handset to find the neighbour cell", foundBy(s, number), nil); err != nil {
			return err
		}
	}
	return nil
}

func foundBy(s *procedure.Session, number int) time.Time {
	return procedure.Latest(s.Air.Cell(number).AudibleSince, s.Air.SwitchedOn).Add(s.Settings.Cells.Detection)
}
