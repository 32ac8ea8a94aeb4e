package cells

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/amarisoft"
)

// muted is the least gain of cell_gain, in dB. No message is known that stops a cell.
const muted = -200

// AmarisoftOptions are for package bench alone.
type AmarisoftOptions struct {
	ENB, MME *amarisoft.Client
	// FullLevel is the RS EPRE at the handset of a cell whose gain is 0 dB.
	FullLevel float64
	// IMSI tells the handset from others that the MME knows. Empty means any.
	IMSI string
	// Preset takes an ECI on trust if the eNB is too old to tell it.
	Preset bool
	Clock  instruments.Clock
}

type amarisoftCells struct {
	AmarisoftOptions
	cells map[int]*enbCell
	// withBearer is the UE that was last given a dedicated bearer.
	withBearer *amarisoft.UE
}

type enbCell struct {
	Cell
	id int // in the eNB
	on bool
}

// NewAmarisoft drives an Amarisoft eNB and MME whose configuration files hold the cells, and mutes every
// LTE cell of the eNB. It is for package bench alone, which keeps the clients.
func NewAmarisoft(ctx context.Context, options AmarisoftOptions) (Simulator, error) {
	options.Clock = driver.Clock(options.Clock)
	a := &amarisoftCells{AmarisoftOptions: options}
	if err := a.AllOff(ctx); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *amarisoftCells) sealed() {}

func (a *amarisoftCells) Identity() string { return a.ENB.Identity() }

func (a *amarisoftCells) with(cell int, f func(*enbCell) error) error {
	if a.cells[cell] == nil {
		return notConfigured(cell)
	}
	return f(a.cells[cell])
}

// Configure finds the eNB's cell that is like this one. The remote API has no message that changes an identity.
func (a *amarisoftCells) Configure(ctx context.Context, cell Cell) error {
	if c := a.cells[cell.Number]; c != nil && c.on {
		return stillOn(cell.Number)
	}
	if _, err := a.gain(cell.Level); err != nil {
		return err
	}
	cells, err := a.ENB.Cells(ctx)
	if err != nil {
		return err
	}
	id, err := findENBCell(cells, cell)
	if err != nil {
		return err
	}
	if cells[id].ECGI == nil && !a.Preset {
		return fmt.Errorf("the eNB does not tell the ECI of cell_id %d, as releases from 2022-03-18 on do; "+
			"check cells.cell%d.eci against its enb_id and cell_id, and say cells.preset: true", id, cell.Number)
	}
	a.cells[cell.Number] = &enbCell{Cell: cell, id: id}
	return nil
}

func (a *amarisoftCells) gain(dBm float64) (float64, error) {
	gain := math.Round((dBm-a.FullLevel)*10) / 10
	if gain > 0 || gain <= muted {
		return 0, fmt.Errorf("%g dBm needs a gain of %g dB on the full level of %g dBm, and the eNB takes %d to 0", dBm, gain, a.FullLevel, muted)
	}
	return gain, nil
}

func (a *amarisoftCells) radiate(ctx context.Context, c *enbCell, dBm float64) error {
	gain, err := a.gain(dBm)
	if err != nil {
		return err
	}
	if err := a.ENB.SetGain(ctx, c.id, gain); err != nil {
		return err
	}
	c.Level, c.on = dBm, true
	return a.Check(ctx)
}

func (a *amarisoftCells) On(ctx context.Context, cell int) error {
	return a.with(cell, func(c *enbCell) error { return a.radiate(ctx, c, c.Level) })
}

func (a *amarisoftCells) SetLevel(ctx context.Context, cell int, dBm float64) error {
	return a.with(cell, func(c *enbCell) error {
		if c.on {
			return a.radiate(ctx, c, dBm)
		}
		c.Level = dBm
		return nil
	})
}

func (a *amarisoftCells) Off(ctx context.Context, cell int) error {
	return a.with(cell, func(c *enbCell) error {
		delete(a.cells, cell)
		if err := a.ENB.SetGain(ctx, c.id, muted); err != nil {
			return err
		}
		return a.Check(ctx)
	})
}

// AllOff always asks, because an eNB that has restarted radiates again.
func (a *amarisoftCells) AllOff(ctx context.Context) error {
	a.cells = map[int]*enbCell{}
	cells, err := a.ENB.Cells(ctx)
	if err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(cells)) {
		if cells[id].Gain > muted {
			err = cmp.Or(err, a.ENB.SetGain(ctx, id, muted))
		}
	}
	if err != nil {
		return err
	}
	return a.Check(ctx)
}

// Check reads back every gain, so it also fails for a cell that should be off.
func (a *amarisoftCells) Check(ctx context.Context) error {
	cells, err := a.ENB.Cells(ctx)
	if err != nil {
		return err
	}
	wanted := map[int]float64{}
	for id := range cells {
		wanted[id] = muted
	}
	for _, c := range a.cells {
		if c.on {
			wanted[c.id] = c.Level - a.FullLevel
		}
	}
	for _, id := range slices.Sorted(maps.Keys(wanted)) {
		if c, found := cells[id]; !found {
			return fmt.Errorf("the eNB no longer has cell_id %d", id)
		} else if math.Abs(c.Gain-wanted[id]) > 0.11 {
			return fmt.Errorf("cell_id %d of the eNB should have a gain of %.1f dB and has %g; check whether the eNB restarted or has another user", id, wanted[id], c.Gain)
		}
	}
	return nil
}

func (a *amarisoftCells) await(ctx context.Context, limit time.Duration, state string, holds func() (bool, error)) error {
	reached, err := driver.Until(ctx, a.Clock, limit, holds)
	if err == nil && !reached {
		return fmt.Errorf("%w of being %s within %v", ErrNotReached, state, limit)
	}
	return err
}

func (a *amarisoftCells) WaitAttach(ctx context.Context, cell int, limit time.Duration) error {
	return a.with(cell, func(c *enbCell) error {
		return a.await(ctx, limit, "registered in the cell's tracking area", func() (bool, error) {
			ues, err := a.registered(ctx, c)
			return len(ues) > 0, err
		})
	})
}

// registered lists the UEs in the tracking area of c that may be the handset. The MME does not name their cells.
func (a *amarisoftCells) registered(ctx context.Context, c *enbCell) ([]amarisoft.UE, error) {
	ues, err := a.MME.UEs(ctx)
	return slices.DeleteFunc(ues, func(ue amarisoft.UE) bool {
		here := ue.Registered && ue.TAC == int(c.TAC) && ue.PLMN == c.MCC+c.MNC
		return !here || a.IMSI != "" && ue.IMSI != a.IMSI
	}), err
}

// connected lists the LTE UEs whose primary cell is c. The eNB knows no IMSI.
func (a *amarisoftCells) connected(ctx context.Context, c *enbCell) ([]amarisoft.UE, error) {
	ues, err := a.ENB.UEs(ctx)
	return slices.DeleteFunc(ues, func(ue amarisoft.UE) bool {
		return ue.ID == nil || len(ue.Cells) > 0 && ue.Cells[0].ID != c.id
	}), err
}

func (a *amarisoftCells) WaitIdle(ctx context.Context, cell int, limit time.Duration) error {
	return a.with(cell, func(c *enbCell) error {
		return a.await(ctx, limit, "idle", func() (bool, error) {
			ues, err := a.connected(ctx, c)
			return len(ues) == 0, err
		})
	})
}

func (a *amarisoftCells) ReleaseRRC(ctx context.Context, cell int) error {
	return a.with(cell, func(c *enbCell) error {
		ues, err := a.connected(ctx, c)
		if err != nil {
			return err
		}
		for _, ue := range ues {
			err = cmp.Or(err, a.ENB.ReleaseRRC(ctx, ue))
		}
		idleErr := a.WaitIdle(ctx, cell, releaseLimit)
		if errors.Is(idleErr, ErrNotReached) { // else a refusal means that the eNB's own timer was quicker
			return cmp.Or(err, idleErr)
		}
		return idleErr
	})
}
