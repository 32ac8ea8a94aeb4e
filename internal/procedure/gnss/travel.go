package gnss

import (
	"context"
	"fmt"
	"math"

	"mcxbench/gnsssim"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/gad"
)

// Spot is a place in metres from location #1, so that a case's distances hold wherever the bench puts that.
type Spot struct {
	East  float64 `key:"east" min:"-10000" max:"10000"`
	North float64 `key:"north" min:"-10000" max:"10000"`
}

// Resolve gives its coordinates on a bench.
func (p Spot) Resolve(g settings.GNSS) gad.Point {
	const step = 0.001 // degrees
	from := PointOf(g.Location1)
	to := gad.Point{Latitude: from.Latitude + step*p.North/from.Distance(gad.Point{Latitude: from.Latitude + step, Longitude: from.Longitude})}
	halfway := gad.Point{Latitude: (from.Latitude + to.Latitude) / 2}
	to.Longitude = math.Remainder(from.Longitude+step*p.East/halfway.Distance(gad.Point{Latitude: halfway.Latitude, Longitude: step}), 360)
	return to
}

// travel sets off for a spot in a straight line. Like move, it does not wait for the arrival.
type travel struct {
	procedure.LeavesNothing
	Spot
	Speed float64 `key:"speed,required" min:"0.1" max:"500"`
}

func (p *travel) Needs() []engine.Need { return (&move{}).Needs() }

func (p *travel) Describe() string {
	return fmt.Sprintf("Start to move at %g m/s to %g m east and %g m north of location #1", p.Speed, p.East, p.North)
}

func (p *travel) Run(ctx context.Context, s *procedure.Session) error {
	to := p.Resolve(s.Settings.GNSS)
	return setOff(ctx, s, p.Speed, func(here gnsssim.Position) ([]gnsssim.Position, error) {
		return []gnsssim.Position{here, {Latitude: to.Latitude, Longitude: to.Longitude, Altitude: here.Altitude}}, nil
	})
}

// PointOf is a location of the bench file without its altitude.
func PointOf(l settings.Location) gad.Point {
	return gad.Point{Latitude: l.Latitude, Longitude: l.Longitude}
}
