package cells

import (
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/driver"
	"mcxbench/internal/mmi"
)

type manual struct {
	operator  driver.Operator
	cells     map[int]Cell
	on        map[int]bool
	radiating bool // until the operator has confirmed otherwise
}

// NewManual asks a person to work the simulator, beginning with all cells off. It is for package bench alone.
func NewManual(ctx context.Context, person mmi.Driver) (Simulator, error) {
	m := &manual{operator: driver.Operator{Person: person, Instrument: "Cell simulator"}, radiating: true}
	if err := m.AllOff(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *manual) sealed() {}

func (m *manual) Identity() string { return "worked by hand" }

func (m *manual) with(cell int, f func(Cell) error) error {
	c, configured := m.cells[cell]
	if !configured {
		return notConfigured(cell)
	}
	return f(c)
}

// Configure asks nothing: the request to switch the cell on holds its settings.
func (m *manual) Configure(_ context.Context, cell Cell) error {
	if m.on[cell.Number] {
		return stillOn(cell.Number)
	}
	m.cells[cell.Number] = cell
	return nil
}

func (m *manual) On(ctx context.Context, cell int) error {
	return m.with(cell, func(c Cell) error {
		m.on[cell], m.radiating = true, true
		return m.operator.Do(ctx, "switch on Cell %d with PLMN %s-%s, TAC %d, ECI %d (0x%07[5]X), PCI %d, band %d, EARFCN %d, %g MHz and RS EPRE %g dBm at the handset",
			cell, c.MCC, c.MNC, c.TAC, c.ECI, c.PCI, c.Band, c.EARFCN, c.Bandwidth, c.Level)
	})
}

func (m *manual) Off(ctx context.Context, cell int) error {
	return m.with(cell, func(Cell) error {
		delete(m.cells, cell)
		delete(m.on, cell)
		return m.operator.Do(ctx, "switch off Cell %d", cell)
	})
}

func (m *manual) AllOff(ctx context.Context) error {
	m.cells, m.on = map[int]Cell{}, map[int]bool{}
	if !m.radiating {
		return nil
	}
	err := m.operator.Do(ctx, "switch off every cell")
	m.radiating = err != nil
	return err
}

func (m *manual) SetLevel(ctx context.Context, cell int, dBm float64) error {
	return m.with(cell, func(c Cell) error {
		if c.Level == dBm {
			return nil
		}
		if m.on[cell] {
			if err := m.operator.Do(ctx, "set Cell %d to RS EPRE %g dBm at the handset", cell, dBm); err != nil {
				return err
			}
		}
		c.Level = dBm
		m.cells[cell] = c
		return nil
	})
}

func (m *manual) observe(ctx context.Context, cell int, state string, limit time.Duration) error {
	return m.with(cell, func(Cell) error {
		question := "is the handset %s in Cell %d?"
		if limit > 0 {
			question += fmt.Sprintf(" Give it up to %v.", limit)
		}
		yes, err := m.operator.Ask(ctx, question, state, cell)
		if err == nil && !yes {
			return fmt.Errorf("%w: the operator says that it is not %s", ErrNotReached, state)
		}
		return err
	})
}

func (m *manual) WaitAttach(ctx context.Context, cell int, limit time.Duration) error {
	return m.observe(ctx, cell, "registered", limit)
}

func (m *manual) WaitIdle(ctx context.Context, cell int, limit time.Duration) error {
	return m.observe(ctx, cell, "RRC idle", limit)
}

func (m *manual) ReleaseRRC(ctx context.Context, cell int) error {
	return m.with(cell, func(Cell) error {
		err := m.operator.Do(ctx, "release the RRC connection in Cell %d, if there is one", cell)
		if errors.Is(err, mmi.ErrCannot) {
			return fmt.Errorf("%w: %w", ErrUnsupported, err)
		}
		return err
	})
}

// errTooSlow is why a person is not asked for bearers: the client's SIP timers would run out meanwhile.
var errTooSlow = fmt.Errorf("%w: a call cannot wait for a bearer that is set up by hand", ErrUnsupported)

func (m *manual) ActivateBearer(context.Context, int, Bearer) error { return errTooSlow }

func (m *manual) ReleaseBearers(context.Context, int) error { return errTooSlow }

// Check has nothing to ask. The bench lists that as a deviation.
func (m *manual) Check(context.Context) error { return nil }
