package cells

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/profile"
)

// ProfileOptions are for package bench alone.
type ProfileOptions struct {
	Profile *profile.Cells
	// OneCell keeps the driver to the instrument's first cell.
	OneCell     bool
	Attenuation float64
	USIM        USIM
	Clock       instruments.Clock
}

type profiled struct {
	instrument *profile.Instrument
	profile    *profile.Cells
	options    ProfileOptions
	slots      []*slot
}

// slot is one of the instrument's own cells.
type slot struct {
	number    string
	cell      Cell // its Number is 0 while the slot is free
	on        bool
	radiating bool // until the instrument has confirmed otherwise
}

func (s *slot) values() profile.Values { return profile.Values{profile.Slot: s.number} }

// NewProfile drives a simulator with the commands of a profile, and leaves its cells off. It is for package bench alone.
func NewProfile(ctx context.Context, session *instruments.Session, options ProfileOptions) (Simulator, error) {
	options.USIM.hideIn(session)
	instrument, err := options.Profile.Connect(ctx, session, driver.Clock(options.Clock))
	if err != nil {
		return nil, err
	}
	p := &profiled{instrument: instrument, profile: options.Profile, options: options}
	for i := range p.profile.Slots {
		if i == 0 || !options.OneCell {
			p.slots = append(p.slots, &slot{number: strconv.Itoa(i + 1), radiating: true})
		}
	}
	if err := p.AllOff(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *profiled) sealed() {}

func (p *profiled) Identity() string { return p.instrument.Identity }

func (p *profiled) find(cell int) *slot {
	if i := slices.IndexFunc(p.slots, func(s *slot) bool { return s.cell.Number == cell }); i >= 0 {
		return p.slots[i]
	}
	return nil
}

func (p *profiled) with(cell int, f func(*slot) error) error {
	s := p.find(cell)
	if s == nil || cell == 0 {
		return notConfigured(cell)
	}
	return f(s)
}

// place takes any free slot, unless the identities were set by hand: then Cells 1, 2 and 4 are the first three.
func (p *profiled) place(cell int) *slot {
	if p.profile.Capabilities().Identity {
		return cmp.Or(p.find(cell), p.find(0))
	}
	if i := slices.Index([]int{1, 2, 4}, cell); i >= 0 && i < len(p.slots) {
		return p.slots[i]
	}
	return nil
}

func (p *profiled) Configure(ctx context.Context, cell Cell) error {
	s := p.place(cell.Number)
	switch {
	case s == nil:
		return fmt.Errorf("%w: Cell %d needs more cells than the %d in use", ErrUnsupported, cell.Number, len(p.slots))
	case s.on:
		return stillOn(cell.Number)
	}
	usim := p.options.USIM
	v := profile.Values{
		profile.Slot: s.number, profile.MCC: cell.MCC, profile.MNC: cell.MNC, profile.MNCDigits: strconv.Itoa(len(cell.MNC)),
		profile.TAC: fmt.Sprint(cell.TAC), profile.TACHex: fmt.Sprintf("%04X", cell.TAC),
		profile.ECI: fmt.Sprint(cell.ECI), profile.ECIHex: fmt.Sprintf("%07X", cell.ECI), profile.ECIBinary: fmt.Sprintf("%028b", cell.ECI),
		profile.PCI: strconv.Itoa(cell.PCI), profile.Band: strconv.Itoa(cell.Band), profile.Duplex: cell.duplex(),
		profile.EARFCN: strconv.Itoa(cell.EARFCN), profile.Bandwidth: driver.Decimal(cell.Bandwidth), profile.K: fmt.Sprintf("%X", usim.K),
	}
	if usim.IMSI != "" {
		v[profile.IMSI] = usim.IMSI
	}
	if usim.OPc != nil {
		v[profile.OPc] = fmt.Sprintf("%X", *usim.OPc)
	}
	s.cell = cell
	err := p.instrument.Do(ctx, p.profile.Configure, v)
	if err == nil {
		err = p.setLevel(ctx, s, cell.Level)
	}
	if err != nil {
		s.cell = Cell{}
	}
	return err
}

func (p *profiled) setLevel(ctx context.Context, s *slot, dBm float64) error {
	v, epre := s.values(), dBm+p.options.Attenuation
	v[profile.Level] = fmt.Sprintf("%.1f", epre)
	v[profile.TotalLevel] = fmt.Sprintf("%.1f", epre+10*math.Log10(12*float64(s.cell.resourceBlocks())))
	return p.instrument.Do(ctx, p.profile.Level, v)
}

func lacks(operation string) error {
	return fmt.Errorf("%w: its profile has no %s", ErrUnsupported, operation)
}

func (p *profiled) SetLevel(ctx context.Context, cell int, dBm float64) error {
	if p.profile.Level == nil {
		return lacks("level")
	}
	return p.with(cell, func(s *slot) error { return p.setLevel(ctx, s, dBm) })
}

func (p *profiled) On(ctx context.Context, cell int) error {
	return p.with(cell, func(s *slot) error {
		s.radiating = true
		err := p.instrument.Do(ctx, p.profile.On, s.values())
		s.on = err == nil
		return err
	})
}

func (p *profiled) Off(ctx context.Context, cell int) error {
	return p.with(cell, func(s *slot) error { return p.off(ctx, s) })
}

func (p *profiled) off(ctx context.Context, s *slot) error {
	s.cell, s.on = Cell{}, false
	if !s.radiating {
		return nil
	}
	err := p.instrument.DoAll(ctx, p.profile.Off, s.values())
	s.radiating = err != nil
	return err
}

func (p *profiled) AllOff(ctx context.Context) (err error) {
	for _, s := range p.slots {
		err = cmp.Or(err, p.off(ctx, s))
	}
	return err
}

func (p *profiled) Check(ctx context.Context) error {
	for _, s := range p.slots {
		if s.on && p.profile.OnAir != nil {
			if err := p.instrument.Await(ctx, p.profile.OnAir, s.values(), 0); err != nil {
				return fmt.Errorf("cell %d is not on the air: %w", s.cell.Number, err)
			}
		}
	}
	return nil
}

// handsets reads a state that did not come as the handset's doing.
func handsets(err error) error {
	if errors.Is(err, profile.ErrOtherAnswer) {
		return fmt.Errorf("%w: %w", ErrNotReached, err)
	}
	return err
}

func (p *profiled) WaitAttach(ctx context.Context, cell int, limit time.Duration) error {
	return p.with(cell, func(s *slot) error { return handsets(p.instrument.Await(ctx, p.profile.Attached, s.values(), limit)) })
}

func (p *profiled) WaitIdle(ctx context.Context, cell int, limit time.Duration) error {
	if p.profile.Idle == nil {
		return lacks("idle")
	}
	return p.with(cell, func(s *slot) error { return handsets(p.instrument.Await(ctx, p.profile.Idle, s.values(), limit)) })
}

// ReleaseRRC sends nothing for a handset that is idle, since an instrument may call that an error.
func (p *profiled) ReleaseRRC(ctx context.Context, cell int) error {
	if p.profile.ReleaseRRC == nil {
		return lacks("release_rrc")
	}
	if err := p.WaitIdle(ctx, cell, 0); !errors.Is(err, ErrNotReached) {
		return err
	}
	if err := p.instrument.Do(ctx, p.profile.ReleaseRRC, p.find(cell).values()); err != nil {
		return handsets(err)
	}
	return p.WaitIdle(ctx, cell, releaseLimit)
}

func (p *profiled) ActivateBearer(ctx context.Context, cell int, bearer Bearer) error {
	if p.profile.ActivateBearer == nil {
		return lacks("activate_bearer")
	}
	return p.with(cell, func(s *slot) error {
		v := s.values()
		v[profile.FirstPort], v[profile.LastPort] = fmt.Sprint(bearer.FirstPort), fmt.Sprint(bearer.LastPort)
		return handsets(p.instrument.Do(ctx, p.profile.ActivateBearer, v))
	})
}

func (p *profiled) ReleaseBearers(ctx context.Context, cell int) error {
	if p.profile.ReleaseBearers == nil {
		return lacks("release_bearers")
	}
	return p.with(cell, func(s *slot) error { return handsets(p.instrument.Do(ctx, p.profile.ReleaseBearers, s.values())) })
}
