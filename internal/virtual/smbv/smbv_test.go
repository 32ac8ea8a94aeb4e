package smbv

import (
	"math"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/virtual/air"
)

func FuzzWaypoints(f *testing.F) {
	f.Add("RESOLUTION: 100\n139.6958340,35.7441670,30.0\n139.6969340,35.7441670,30.0\n", uint16(150))
	f.Fuzz(func(t *testing.T, file string, ms uint16) {
		c := clock.NewSkipping(time.Now())
		g := &Instrument{setup: air.SkySetup{Clock: c}, gnssSettings: presetValues, files: map[string]string{"f": file}, running: true, output: true}
		if _, err := g.loadWaypoints("'f'"); err != nil {
			return
		}
		g.mode, g.receiver, g.started = "NAV", "MOV", c.Now().Add(-time.Duration(ms)*time.Millisecond)
		for _, g.endOfRoute = range []string{"CYCL", "RTR", "OWAY"} {
			p, _ := g.Fix()
			if onEarth := math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180; !onEarth {
				t.Errorf("%s: got %v", g.endOfRoute, p)
			}
		}
	})
}
