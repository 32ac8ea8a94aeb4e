package radio

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/driver"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
)

const (
	// maxCellsOn is from the note in TS 36.579-1 5.4.9.
	maxCellsOn = 2
	// thresholdMargin is how far, in dB, a serving cell stays under the level at which a handset stops measuring.
	thresholdMargin = 3
)

// layout is the cells that are to run.
type layout struct {
	serving    int
	neighbours []int
	// standby run at cells.off_level, since a level changes at once and a cell may take a minute to start.
	standby []int
}

func (l layout) cells() []int { return slices.Concat([]int{l.serving}, l.neighbours, l.standby) }

func (l layout) level(s *procedure.Session, number int) float64 {
	c := s.Settings.Cells
	switch {
	case number == l.serving:
		return c.Level - l.lowering(s)
	case slices.Contains(l.neighbours, number):
		return c.NeighbourLevel - l.lowering(s)
	}
	return c.OffLevel
}

// lowering is what both cells must give up, in dB, so that the handset has to measure the neighbour.
func (l layout) lowering(s *procedure.Session) float64 {
	simulator, isThrifty := s.Cells.(driver.Thrifty)
	if !isThrifty || len(l.neighbours) == 0 {
		return 0
	}
	return max(s.Settings.Cells.Level-(simulator.SearchThreshold()-thresholdMargin), 0)
}

// arrange leaves the cells of a layout on, and no other audible. meanwhile, unless nil, is done while cells start.
func arrange(ctx context.Context, s *procedure.Session, l layout, meanwhile func() error) (err error) {
	defer s.Spend(engine.OnInstruments)()
	changed := s.RememberCells()
	defer changed()
	defer func() { s.Air.Unknown = s.Air.Unknown || err != nil }()

	launched, err := launch(ctx, s, l)
	if err == nil && meanwhile != nil {
		err = meanwhile()
	}
	for _, c := range launched {
		if err == nil {
			err = s.Cells.On(ctx, c.Number)
		}
	}
	if err != nil {
		return err
	}
	if err := setLevels(ctx, s, l); err != nil {
		return err
	}
	if dB := l.lowering(s); dB > 0 {
		s.Deviate(fmt.Sprintf("the simulator cannot make the handset measure neighbours at cells.level, "+
			"so both cells are %g dB weaker while two are on", dB))
	}
	s.Serving, s.Neighbours = l.serving, l.neighbours
	return nil
}

// launch configures the cells that are not running as the layout wants them, and lets them begin to start.
func launch(ctx context.Context, s *procedure.Session, l layout) (launched []*engine.RunningCell, err error) {
	for _, number := range l.cells() {
		if old := s.Air.Cell(number); old != nil && old.Cell == s.Cell(number, old.Level) {
			continue
		}
		if err := makeRoom(ctx, s, l, number); err != nil {
			return nil, err
		}
		c := &engine.RunningCell{Cell: s.Cell(number, l.level(s, number))}
		if err := s.Cells.Configure(ctx, c.Cell); err != nil {
			return nil, err
		}
		s.Air.Cells, launched = append(s.Air.Cells, c), append(launched, c)
		if simulator, canLaunch := s.Cells.(driver.Launcher); canLaunch {
			if err := simulator.Launch(ctx, number); err != nil {
				return nil, err
			}
		}
	}
	return launched, nil
}

// makeRoom stops the cell itself if it runs with other settings, or else the weakest that the layout can spare.
func makeRoom(ctx context.Context, s *procedure.Session, l layout, number int) error {
	if c := s.Air.Cell(number); c != nil {
		return stop(ctx, s, c)
	}
	if len(s.Air.Cells) < maxCellsOn {
		return nil
	}
	return stop(ctx, s, slices.MinFunc(spare(s, l), func(a, b *engine.RunningCell) int { return cmp.Compare(a.Level, b.Level) }))
}

func spare(s *procedure.Session, l layout) []*engine.RunningCell {
	isWanted := func(c *engine.RunningCell) bool { return slices.Contains(l.cells(), c.Number) }
	return slices.DeleteFunc(slices.Clone(s.Air.Cells), isWanted)
}

func stop(ctx context.Context, s *procedure.Session, c *engine.RunningCell) error {
	s.Air.Cells = slices.DeleteFunc(s.Air.Cells, func(other *engine.RunningCell) bool { return other == c })
	return s.Cells.Off(ctx, c.Number)
}

// setLevels silences the spare cells last, so that the handset is never without one.
func setLevels(ctx context.Context, s *procedure.Session, l layout) error {
	for _, number := range l.cells() {
		if err := setLevel(ctx, s, s.Air.Cell(number), l.level(s, number)); err != nil {
			return err
		}
	}
	return silence(ctx, s, spare(s, l))
}

func setLevel(ctx context.Context, s *procedure.Session, c *engine.RunningCell, dBm float64) error {
	isOff := dBm == s.Settings.Cells.OffLevel
	if c.Level != dBm {
		err := s.Cells.SetLevel(ctx, c.Number, dBm)
		if err != nil && isOff {
			return fmt.Errorf("cells.off_level: %w", err)
		}
		if err != nil {
			return err
		}
	}
	c.Level, c.AudibleSince = dBm, cmp.Or(c.AudibleSince, s.Clock.Now())
	if isOff {
		c.AudibleSince = time.Time{}
	}
	return nil
}

// silence leaves the cells running at cells.off_level, where the driver can set a level.
func silence(ctx context.Context, s *procedure.Session, cells []*engine.RunningCell) (err error) {
	for _, c := range slices.Clone(cells) {
		if s.Settings.CellCapabilities().Level {
			err = setLevel(ctx, s, c, s.Settings.Cells.OffLevel)
		} else {
			err = stop(ctx, s, c)
		}
		if err != nil {
			s.Air.Unknown = true
			return err
		}
	}
	return nil
}

// SilenceCells puts the handset out of coverage.
func SilenceCells(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnInstruments)()
	return silence(ctx, s, s.Air.Cells)
}
