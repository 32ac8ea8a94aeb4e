package gnsssim

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
	"mcxbench/internal/driver/profile"
)

const (
	// gpsAhead is GPS time less UTC, since 2017.
	gpsAhead = 18 * time.Second
	// stride is how often a generator that takes no velocity gets a new position.
	stride = 250 * time.Millisecond
)

// profiled steers the receiver from timers. On the skipping clock they run inside a wait, so
// mu is never held across one; Start and Stop end the steering first and then need no lock.
type profiled struct {
	instrument *profile.Instrument
	profile    *profile.GNSS
	clock      clock.Clock
	radiating  bool // until the instrument has confirmed otherwise

	mu       sync.Mutex
	route    Route // of the running simulation; one point while standing
	setOff   time.Time
	steering *steering // nil unless the receiver is under way
	lost     error     // why the receiver is no longer on its route
}

// steering is the rest of one Move.
type steering struct {
	timer clock.Timer
	leg   int           // the point that the receiver last passed
	due   time.Duration // of the next command, from setting off
}

// NewProfile drives a generator with the commands of a profile, and leaves the RF output off. It is for
// package bench alone. While the receiver moves, the driver uses the session from goroutines of its own.
func NewProfile(ctx context.Context, session *instruments.Session, p *profile.GNSS, c clock.Clock) (Generator, error) {
	instrument, err := p.Connect(ctx, session, c)
	if err != nil {
		return nil, err
	}
	g := &profiled{instrument: instrument, profile: p, clock: c, radiating: true}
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
	g.mu.Lock()
	defer g.mu.Unlock()
	g.route = Route{Points: []Position{at}}
	return nil
}

func (g *profiled) Move(ctx context.Context, route Route) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case g.profile.Position == nil:
		return fmt.Errorf("%w: its profile has no position", ErrUnsupported)
	case len(g.route.Points) == 0:
		return errNotStarted
	case route.check() != nil:
		return route.check()
	}
	g.letGo()
	g.route, g.setOff, g.steering = route, g.clock.Now(), &steering{}
	g.steer(ctx)
	return g.lost
}

func (g *profiled) letGo() {
	if g.steering != nil && g.steering.timer != nil {
		g.steering.timer.Stop()
	}
	g.steering = nil
}

// steer sends what is due, and sets a timer for what comes next.
func (g *profiled) steer(ctx context.Context) {
	s, next := g.steering, g.nextStride
	if g.profile.Velocity != nil {
		next = g.nextLeg
	}
	arrived, err := next(ctx, s)
	if err != nil {
		g.lost = fmt.Errorf("the receiver has left its route: %w", err)
	}
	if arrived || err != nil {
		g.steering = nil
		return
	}
	s.timer = g.clock.AfterFunc(g.setOff.Add(s.due).Sub(g.clock.Now()), func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.steering == s {
			g.steer(context.WithoutCancel(ctx))
		}
	})
}

func (g *profiled) nextStride(ctx context.Context, s *steering) (arrived bool, err error) {
	elapsed := max(g.clock.Now().Sub(g.setOff).Truncate(stride), s.due)
	s.due = elapsed + stride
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
	g.mu.Lock()
	moving := g.steering != nil || g.lost != nil
	g.letGo()
	g.route, g.lost = Route{}, nil
	g.mu.Unlock()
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
