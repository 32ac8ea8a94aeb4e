// Package gsg is a virtual Safran GSG-5 with option OPT-RSG and a scenario loaded.
package gsg

import (
	"math"
	"strings"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/virtual/air"
	scpi "mcxbench/internal/virtual/scpiserver"
	"mcxbench/internal/wire/gad"
)

// armTime is how long a scenario stays ARMING, beside what the pace adds.
const armTime = 500 * time.Millisecond

// Instrument is the virtual generator.
type Instrument struct {
	scpi.Server
	clock    clock.Clock
	lifetime time.Duration
	arming   time.Duration

	level   float64
	started time.Time // zero while stopped

	// The receiver was at from at the time since, and has kept its velocity.
	from           gad.Point
	since          time.Time
	speed, heading float64
}

// Start serves a generator that is stopped.
func Start(setup air.SkySetup) (*Instrument, error) {
	g := &Instrument{clock: setup.Clock, lifetime: setup.StopAfter, arming: armTime + setup.Pace.GeneratorStart, level: -125}
	const scenario = "SOURce:SCENario:"
	return g, g.Start("Safran,GSG-5,virtual,mcxbench", []scpi.Command{
		scpi.Number("SOURce:POWer", &g.level, -160, -65),
		{Header: scenario + "CONTrol", Set: g.control, Query: g.state},
		{Header: scenario + "DATEtime", Set: g.setTime},
		{Header: scenario + "POSition", Set: g.setPosition},
		{Header: scenario + "VELocity", Set: g.setVelocity},
	})
}

func (g *Instrument) state() string {
	switch age := g.clock.Now().Sub(g.started); {
	case g.started.IsZero(), g.lifetime > 0 && age >= g.arming+g.lifetime:
		return "STOP"
	case age < g.arming:
		return "ARMING"
	}
	return "START"
}

func (g *Instrument) control(args []string) error {
	if err := scpi.Count(args, 1); err != nil {
		return err
	}
	action, err := scpi.ParseEnum(args[0], "START", "STOP")
	switch {
	case action == "STOP":
		g.started = time.Time{}
	case action == "START" && g.state() == "STOP":
		g.started = g.clock.Now()
	}
	return err
}

func (g *Instrument) setTime(args []string) error {
	if err := scpi.Count(args, 1); err != nil {
		return err
	}
	if _, err := time.Parse("01-02-2006 15:04:05.0", args[0]); err != nil {
		return scpi.ErrIllegal
	}
	if g.state() != "STOP" {
		return scpi.ErrConflict
	}
	return nil
}

// immediate reads the parameters of a real-time command, whose TIME must be IMMediate.
func immediate(args []string, ranges ...[2]float64) ([]float64, error) {
	if err := scpi.Count(args, 1+len(ranges)); err != nil {
		return nil, err
	}
	if !strings.EqualFold(args[0], "IMM") && !strings.EqualFold(args[0], "IMMediate") {
		return nil, scpi.ErrIllegal
	}
	numbers := make([]float64, len(ranges))
	return numbers, scpi.Numbers("", numbers, ranges...).Set(args[1:])
}

func (g *Instrument) setPosition(args []string) error {
	n, err := immediate(args, [2]float64{-90, 90}, [2]float64{-180, 180}, [2]float64{-1000, 20.2e6})
	if err == nil {
		g.from, g.since = gad.Point{Latitude: n[0], Longitude: n[1]}, g.clock.Now()
	}
	return err
}

func (g *Instrument) setVelocity(args []string) error {
	n, err := immediate(args, [2]float64{0, 20000}, [2]float64{0, 359.999})
	if err != nil {
		return err
	}
	if g.state() != "START" {
		return scpi.ErrConflict
	}
	g.from, g.since, g.speed, g.heading = g.here(), g.clock.Now(), n[0], n[1]
	return nil
}

// here reckons with the usual series for the length of a degree on WGS 84.
func (g *Instrument) here() gad.Point {
	const radians = math.Pi / 180
	metres, phi := g.speed*g.clock.Now().Sub(g.since).Seconds(), g.from.Latitude*radians
	east, north := math.Sincos(g.heading * radians)
	return gad.Point{
		Latitude:  g.from.Latitude + metres*north/(111132.92-559.82*math.Cos(2*phi)+1.175*math.Cos(4*phi)),
		Longitude: math.Remainder(g.from.Longitude+metres*east/(111412.84*math.Cos(phi)-93.5*math.Cos(3*phi)), 360),
	}
}

// OnAirSince implements air.Sky.
func (g *Instrument) OnAirSince() time.Time {
	g.Lock()
	defer g.Unlock()
	return g.started.Add(g.arming)
}

// Fix implements air.Sky.
func (g *Instrument) Fix() (gad.Point, bool) {
	g.Lock()
	defer g.Unlock()
	return g.here(), g.state() == "START" && g.level >= air.Sensitivity
}
