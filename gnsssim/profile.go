package gnsssim

import (
	"context"
	"fmt"
	"math"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/profile"
)

// gpsAhead is GPS time less UTC, since 2017.
const gpsAhead = 18 * time.Second

type profiled struct {
	helm
	instrument *profile.Instrument
	profile    *profile.GNSS
	radiating  bool // until the instrument has confirmed otherwise
}

// NewProfile drives a generator with the commands of a profile, and leaves the RF output off. It is for
// package bench alone. While the receiver moves, the driver uses the session from goroutines of its own.
func NewProfile(ctx context.Context, session *instruments.Session, p *profile.GNSS, c clock.Clock) (Generator, error) {
	instrument, err := p.Connect(ctx, session, c)
	if err != nil {
		return nil, err
	}
	g := &profiled{helm: helm{clock: c}, instrument: instrument, profile: p, radiating: true}
	if err := g.Stop(ctx); err != nil {
		return nil, err
	}
	return g, nil
}

func (g *profiled) sealed() {}

func (g *profiled) Identity() string { return g.instrument.Identity }

func (p Position) values() profile.Values {
	return profile.Values{
		profile.Latitude: fmt.Sprintf("%.8f", p.Latitude), profile.Longitude: fmt.Sprintf("%.8f", p.Longitude), profile.Altitude: fmt.Sprintf("%.2f", p.Altitude),
	}
}

func (g *profiled) Start(ctx context.Context, at Position, utc time.Time) error {
	if err := g.Stop(ctx); err != nil {
		return err
	}
	v, start := at.values(), utc.UTC()
	if g.profile.TimeScale == "gps" {
		start = start.Add(gpsAhead)
	}
	for name, layout := range map[profile.Name]string{profile.Year: "2006", profile.Month: "01", profile.Day: "02", profile.Hour: "15", profile.Minute: "04", profile.Second: "05"} {
		v[name] = start.Format(layout)
	}
	g.radiating = true
	if err := g.instrument.Do(ctx, g.profile.Start, v); err != nil {
		return err
	}
	g.standAt(at)
	return nil
}

func (g *profiled) Move(ctx context.Context, route Route) error {
	switch {
	case g.profile.Position == nil:
		return fmt.Errorf("%w: its profile has no position", ErrUnsupported)
	case g.profile.Velocity != nil:
		return g.follow(ctx, route, g.nextLeg)
	}
	return g.follow(ctx, route, g.nextStride)
}

func (g *profiled) nextStride(ctx context.Context, s *steering) (arrived bool, err error) {
	elapsed := g.strideOn(s)
	return elapsed >= g.route.Duration(), g.instrument.Do(ctx, g.profile.Position, g.route.At(elapsed).values())
}

// nextLeg passes over the legs that ended while the last commands were under way, so that no lag builds up.
func (g *profiled) nextLeg(ctx context.Context, s *steering) (arrived bool, err error) {
	points, elapsed := g.route.Points, max(g.clock.Now().Sub(g.setOff), s.due)
	for s.due <= elapsed {
		if s.leg++; s.leg == len(points) {
			if err := g.setVelocity(ctx, 0, 0); err != nil {
				return true, err
			}
			return true, g.instrument.Do(ctx, g.profile.Position, points[s.leg-1].values())
		}
		s.due += Route{points[s.leg-1 : s.leg+1], g.route.Speed}.Duration()
	}
	if err := g.instrument.Do(ctx, g.profile.Position, g.route.At(elapsed).values()); err != nil {
		return false, err
	}
	return false, g.setVelocity(ctx, g.route.Speed, heading(points[s.leg-1], points[s.leg]))
}

// heading is in degrees clockwise from north, in whole thousandths under 360.
func heading(from, to Position) float64 {
	latitude, longitude := from.point().Delta(to.point())
	corner := Position{Latitude: from.Latitude + latitude/2, Longitude: from.Longitude}.point()
	across := corner
	across.Longitude = to.Longitude
	north := math.Copysign(2*from.point().Distance(corner), latitude)
	east := math.Copysign(corner.Distance(across), longitude)
	return math.Mod(math.Round((math.Atan2(east, north)*180/math.Pi+360)*1000), 360_000) / 1000
}

func (g *profiled) setVelocity(ctx context.Context, speed, heading float64) error {
	return g.instrument.Do(ctx, g.profile.Velocity, profile.Values{profile.Speed: driver.Decimal(speed), profile.Heading: driver.Decimal(heading)})
}

// Position follows the route by the bench's clock, which is the one that steers it.
func (g *profiled) Position(ctx context.Context, at time.Time) (Position, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.route.Points) == 0 {
		return Position{}, errNotStarted
	}
	if g.profile.OnAir != nil {
		if err := g.instrument.Await(ctx, g.profile.OnAir, nil, 0); err != nil {
			return Position{}, fmt.Errorf("the GNSS simulation is not on the air: %w", err)
		}
	}
	elapsed := at.Sub(g.setOff)
	if g.profile.Velocity == nil {
		elapsed = elapsed.Truncate(stride)
	}
	return g.route.At(elapsed), g.lost
}

// SetLevel does nothing if the profile has no level. The bench lists that as a deviation.
func (g *profiled) SetLevel(ctx context.Context, dBm float64) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.instrument.Do(ctx, g.profile.Level, profile.Values{profile.Level: driver.Decimal(dBm)})
}

func (g *profiled) Stop(ctx context.Context) error {
	moving := g.abandon()
	if !g.radiating {
		return nil
	}
	if moving { // or the next simulation might inherit the velocity; a failure must not keep the RF on
		_ = g.setVelocity(ctx, 0, 0)
	}
	err := g.instrument.DoAll(ctx, g.profile.Stop, nil)
	g.radiating = err != nil
	return err
}
