// Package gnsssim drives a GNSS signal generator.
package gnsssim

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/wire/gad"
)

// ErrUnsupported means that this generator has no way to do it.
var ErrUnsupported = errors.New("the generator cannot do this")

var errNotStarted = errors.New("the GNSS simulation has not been started")

// Position is a WGS 84 position: degrees north and east, and metres above the ellipsoid.
type Position struct{ Latitude, Longitude, Altitude float64 }

func (p Position) point() gad.Point { return gad.Point{Latitude: p.Latitude, Longitude: p.Longitude} }

// Route is a path of straight legs, followed at one speed. It ends standing at its last point.
type Route struct {
	Points []Position
	Speed  float64 // metres per second over the ground
}

func (r Route) check() error {
	if len(r.Points) < 2 || r.Speed <= 0 {
		return errors.New("a route needs two points and a speed")
	}
	return nil
}

// Duration is how long the route takes.
func (r Route) Duration() time.Duration {
	var metres float64
	for i := 1; i < len(r.Points); i++ {
		metres += r.Points[i-1].point().Distance(r.Points[i].point())
	}
	if metres == 0 {
		return 0
	}
	return time.Duration(metres / r.Speed * float64(time.Second))
}

// At returns the position after some time on a route that has at least one point.
func (r Route) At(elapsed time.Duration) Position {
	left := max(elapsed.Seconds(), 0) * r.Speed
	for i := 1; i < len(r.Points); i++ {
		from, to := r.Points[i-1], r.Points[i]
		leg := from.point().Distance(to.point())
		if left < leg {
			p := from.point().Towards(to.point(), left/leg)
			return Position{p.Latitude, p.Longitude, from.Altitude + (to.Altitude-from.Altitude)*left/leg}
		}
		left -= leg
	}
	return r.Points[len(r.Points)-1]
}

// Generator is a GNSS generator. Each call blocks until the instrument has done it, and any error but
// ErrUnsupported is a fault of the bench.
//
// Later versions may add methods to Generator; it is not for implementing outside this module.
type Generator interface {
	// Identity is the instrument's maker, model and firmware.
	Identity() string
	// Start radiates the sky of a receiver that stands at a position, from the given UTC time on.
	Start(ctx context.Context, at Position, utc time.Time) error
	// Move sets off along a route and returns at once. Simulated time runs on.
	Move(ctx context.Context, route Route) error
	// Position returns where the receiver was simulated to be at a moment since the last Start or Move.
	// It fails if the simulation has stopped.
	Position(ctx context.Context, at time.Time) (Position, error)
	// SetLevel sets the reference power of a satellite.
	SetLevel(ctx context.Context, dBm float64) error
	// Stop turns the RF output off.
	Stop(ctx context.Context) error

	sealed()
}
