// Package operator is a virtual person at a cell simulator and a GNSS generator, who knows only what the requests say.
package operator

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/wire/gad"
)

// pace is how long the operator takes over a request.
const pace = time.Second

// Operator implements mmi.Driver, air.LTE and air.Sky.
type Operator struct {
	*air.Site
	clock clock.Clock

	mu       sync.Mutex
	stations map[int]*air.Station
	fix      *gad.Point
	since    time.Time
	level    float64
}

// New returns an operator whose instruments are off. The simulator holds the keys of the setup, and none of its cells.
func New(setup air.Setup) *Operator {
	o := &Operator{clock: setup.Clock, stations: map[int]*air.Station{}}
	o.Site = air.NewSite(air.Setup{Clock: setup.Clock, K: setup.K, OPc: setup.OPc, PCSCF: setup.PCSCF}, &o.mu)
	return o
}

// Fix implements air.Sky.
func (o *Operator) Fix() (gad.Point, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.fix == nil || o.level < air.Sensitivity {
		return gad.Point{}, false
	}
	return *o.fix, true
}

// OnAirSince implements air.Sky.
func (o *Operator) OnAirSince() time.Time {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.since
}

// Can implements mmi.Driver.
func (o *Operator) Can(r mmi.Request) bool { return r.Name == "" }

func reads(text, format string, values ...any) bool {
	_, err := fmt.Sscanf(text, format, values...)
	return err == nil
}

// Act implements mmi.Driver.
func (o *Operator) Act(ctx context.Context, r mmi.Request) error {
	if err := o.clock.Sleep(ctx, pace); err != nil {
		return err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	instrument, text, _ := strings.Cut(r.Text, ": ")
	if instrument == "Cell simulator" && o.workCells(text) || instrument == "GNSS generator" && o.workGNSS(text) {
		return nil
	}
	return mmi.ErrCannot
}

func (o *Operator) workCells(text string) (understood bool) {
	var c air.Preset
	var n, band int
	switch {
	case reads(text, "switch on Cell %d with PLMN %3s-%s TAC %d, ECI %d (0x%X), PCI %d, band %d, EARFCN %d, %g MHz and RS EPRE %g dBm",
		&n, &c.MCC, &c.MNC, &c.TAC, &c.ECI, &c.ECI, &c.PCI, &band, &c.EARFCN, &c.Bandwidth, &c.Level) && o.stations[n] == nil:
		c.MNC = strings.TrimSuffix(c.MNC, ",")
		o.stations[n] = o.Add(c)
		o.stations[n].Switch(true)
	case reads(text, "switch off Cell %d", &n) && o.stations[n] != nil:
		o.stations[n].Switch(false)
		delete(o.stations, n)
	case text == "switch off every cell":
		for _, station := range o.Stations {
			station.Switch(false)
		}
		o.Stations = nil
		clear(o.stations)
	case reads(text, "set Cell %d to RS EPRE %g dBm", &n, &c.Level) && o.stations[n] != nil:
		o.stations[n].Level = c.Level
	case reads(text, "release the RRC connection in Cell %d", &n) && o.stations[n] != nil:
		o.stations[n].Release()
	default:
		return false
	}
	return true
}

func (o *Operator) workGNSS(text string) (understood bool) {
	var p gad.Point
	var altitude float64
	var date, hour string
	switch {
	case reads(text, "simulate standing at latitude %g, longitude %g, altitude %g m, from %s %s UTC, at %g dBm", &p.Latitude, &p.Longitude, &altitude, &date, &hour, &o.level):
		o.fix, o.since = &p, o.clock.Now()
	case reads(text, "set the level to %g dBm", &o.level):
	case text == "switch the RF output off":
		o.fix = nil
	default:
		return false
	}
	return true
}

// Check implements mmi.Driver. The operator watches the simulator's screen for as long as the request allows.
func (o *Operator) Check(ctx context.Context, r mmi.Request) (bool, error) {
	var n int
	var holds func(*air.Station) bool
	switch {
	case reads(r.Text, "Cell simulator: is the handset registered in Cell %d?", &n):
		holds = (*air.Station).HasHandset
	case reads(r.Text, "Cell simulator: is the handset RRC idle in Cell %d?", &n):
		holds = func(s *air.Station) bool { return !s.HasConnection() }
	default:
		return false, mmi.ErrCannot
	}
	_, allowed, _ := strings.Cut(r.Text, "Give it up to ")
	limit, _ := time.ParseDuration(strings.TrimSuffix(allowed, "."))
	for deadline := o.clock.Now().Add(limit); ; {
		if err := o.clock.Sleep(ctx, pace); err != nil {
			return false, err
		}
		o.mu.Lock()
		yes := o.stations[n] != nil && holds(o.stations[n])
		o.mu.Unlock()
		if yes || o.clock.Now().After(deadline) {
			return yes, nil
		}
	}
}
