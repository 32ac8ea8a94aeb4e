package smbv

import (
	"math"
	"slices"
	"time"

	scpi "mcxbench/internal/virtual/scpiserver"
	"mcxbench/internal/wire/gad"
)

// hilPosition is the last real-time command: a time in seconds, and a position and a velocity in ECEF.
type hilPosition struct {
	elapsed            float64
	position, velocity [3]float64
}

func (g *Instrument) needK109() error {
	if !g.hasK109 {
		return scpi.ErrNoOption
	}
	return nil
}

func (g *Instrument) parseReceiver(arg string) (string, error) {
	kind, err := scpi.ParseEnum(arg, "STATic", "MOVing", "HIL")
	if kind == "HIL" {
		err = g.needK109()
	}
	return kind, err
}

// steer takes the time, and then position, velocity, acceleration and attitude, three numbers each.
func (g *Instrument) steer(args []string) error {
	n := make([]float64, 13)
	anyNumber := slices.Repeat([][2]float64{{-1e9, 1e9}}, len(n))
	if err := scpi.Numbers("", n, anyNumber...).Set(args); err != nil {
		return err
	}
	if g.receiver != "HIL" || g.hilInterface != "SCPI" || !g.simulating() {
		return scpi.ErrConflict
	}
	g.steered = &hilPosition{elapsed: n[0], position: [3]float64(n[1:4]), velocity: [3]float64(n[4:7])}
	return nil
}

// at predicts from the velocity, and converts by Bowring's formula.
func (h *hilPosition) at(elapsed time.Duration) gad.Point {
	const a, b = 6378137.0, 6356752.314245 // the axes of WGS 84
	dt := elapsed.Seconds() - h.elapsed
	x, y, z := h.position[0]+dt*h.velocity[0], h.position[1]+dt*h.velocity[1], h.position[2]+dt*h.velocity[2]
	p := math.Hypot(x, y)
	sin, cos := math.Sincos(math.Atan2(z*a, p*b))
	latitude := math.Atan2(z+(a*a-b*b)/b*sin*sin*sin, p-(a*a-b*b)/a*cos*cos*cos)
	return gad.Point{Latitude: latitude * 180 / math.Pi, Longitude: math.Atan2(y, x) * 180 / math.Pi}
}
