package air

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"mcxbench/internal/clock"
)

// Setup is what a lab does to a simulator by hand before a run.
type Setup struct {
	Clock clock.Clock
	// Cells are the simulator's own, in order. They begin switched off.
	Cells []Preset
	K     [16]byte
	OPc   *[16]byte
	// PCSCF is what the network gives a handset. It may be invalid.
	PCSCF netip.Addr
	// Pace is that of the instrument. The zero value takes no time at all.
	Pace Pace
	// DropAfter, unless zero, is how long a cell stays on before it goes off by itself.
	DropAfter time.Duration
}

// Preset is a cell as it was set up.
type Preset struct {
	Cell
	PCI, EARFCN int
	Bandwidth   float64 // MHz
}

// Site is the cells of one simulator, and the signalling behind them. The simulator's lock guards it.
type Site struct {
	Stations []*Station
	// PDNs are those of the handset that last connected.
	PDNs  []PDN
	setup Setup
	lock  sync.Locker
}

// Station is one cell of a Site. It implements Network, whose methods take the lock; the others need it held.
type Station struct {
	Preset
	site                    *Site
	on, attached, connected bool
	switched                time.Time
}

// NewSite returns a site whose cells are off.
func NewSite(setup Setup, lock sync.Locker) *Site {
	site := &Site{setup: setup, lock: lock}
	for _, cell := range setup.Cells {
		site.Add(cell)
	}
	return site
}

// Add gives the site a cell that is off.
func (s *Site) Add(cell Preset) *Station {
	station := &Station{Preset: cell, site: s}
	station.Network, s.Stations = station, append(s.Stations, station)
	return station
}

// Cells implements LTE.
func (s *Site) Cells() []Cell {
	s.lock.Lock()
	defer s.lock.Unlock()
	var cells []Cell
	for _, station := range s.Stations {
		if station.On() {
			cells = append(cells, station.Cell)
		}
	}
	return cells
}

// Switch turns the cell on or off.
func (s *Station) Switch(on bool) {
	if !on || !s.On() {
		s.on, s.attached, s.connected, s.switched = on, false, false, s.site.setup.Clock.Now()
	}
}

// On reports whether the cell is on the air.
func (s *Station) On() bool {
	setup := s.site.setup
	age := setup.Clock.Now().Sub(s.switched) - setup.Pace.CellStart
	return s.on && age >= 0 && (setup.DropAfter == 0 || age < setup.DropAfter)
}

// HasHandset reports whether a handset is registered through the cell.
func (s *Station) HasHandset() bool { return s.On() && s.attached }

// HasConnection reports whether that handset is RRC connected.
func (s *Station) HasConnection() bool { return s.On() && s.connected }

// Release ends the RRC connection.
func (s *Station) Release() { s.connected = false }

// Attach implements Network.
func (s *Station) Attach(k [16]byte, opc *[16]byte) bool {
	own := s.site.setup
	if k != own.K || (opc == nil) != (own.OPc == nil) || opc != nil && *opc != *own.OPc {
		return false
	}
	s.Traffic()
	return s.Connected()
}

// Connect implements Network.
func (s *Station) Connect(pdns []PDN) []PDN {
	s.site.lock.Lock()
	defer s.site.lock.Unlock()
	s.site.PDNs = WithPCSCF(pdns, s.site.setup.PCSCF)
	return slices.Clone(s.site.PDNs)
}

// Traffic implements Network.
func (s *Station) Traffic() { s.setHandset(true) }

// Leave implements Network.
func (s *Station) Leave() { s.setHandset(false) }

func (s *Station) setHandset(present bool) {
	s.site.lock.Lock()
	defer s.site.lock.Unlock()
	s.attached, s.connected = present, present
}

// Connected implements Network.
func (s *Station) Connected() bool {
	s.site.lock.Lock()
	defer s.site.lock.Unlock()
	return s.HasConnection()
}
