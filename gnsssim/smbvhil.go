package gnsssim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
)

// tryHIL chooses the real-time interface, unless the generator refuses it.
func (g *smbv) tryHIL(ctx context.Context, timers clock.Clock) error {
	for _, command := range []string{receiver + "POSition HIL", receiver + "HIL:ITYPe SCPI"} {
		err := g.session.Set(ctx, command)
		if _, isRefusal := errors.AsType[*instruments.Error](err); isRefusal {
			return nil
		}
		if err != nil {
			return err
		}
	}
	g.hil = &helm{clock: timers}
	return nil
}

// RestartsToMove implements driver.Restarter.
func (g *smbv) RestartsToMove() bool { return g.hil == nil }

// moveByHIL sends mode A commands. Each has the generator's elapsed time, the position and the velocity in ECEF,
// and zero for acceleration and attitude. The generator predicts from them until the next one comes.
func (g *smbv) moveByHIL(ctx context.Context, route Route) error {
	setOff, err := g.elapsed(ctx)
	if err != nil {
		return err
	}
	return g.hil.follow(ctx, route, func(ctx context.Context, s *steering) (bool, error) {
		elapsed := g.hil.strideOn(s)
		here, next := route.At(elapsed).ecef(), route.At(elapsed+stride).ecef()
		command := fmt.Sprintf("%sRT:RECeiver:V1:HILPosition:MODE:A %.3f", gnss, (setOff + elapsed).Seconds())
		for _, metres := range here {
			command += fmt.Sprintf(",%.4f", metres)
		}
		for i := range here {
			command += fmt.Sprintf(",%.4f", (next[i]-here[i])/stride.Seconds())
		}
		return elapsed >= route.Duration(), g.session.Set(ctx, command+",0,0,0,0,0,0")
	})
}

// ecef gives x, y and z in metres from the centre of the earth, on WGS 84.
func (p Position) ecef() [3]float64 {
	const (
		semiMajorAxis       = 6378137
		flattening          = 1 / 298.257223563
		eccentricitySquared = flattening * (2 - flattening)
	)
	sinLatitude, cosLatitude := math.Sincos(p.Latitude * math.Pi / 180)
	sinLongitude, cosLongitude := math.Sincos(p.Longitude * math.Pi / 180)
	radius := semiMajorAxis / math.Sqrt(1-eccentricitySquared*sinLatitude*sinLatitude) // of the prime vertical
	return [3]float64{
		(radius + p.Altitude) * cosLatitude * cosLongitude,
		(radius + p.Altitude) * cosLatitude * sinLongitude,
		(radius*(1-eccentricitySquared) + p.Altitude) * sinLatitude,
	}
}
