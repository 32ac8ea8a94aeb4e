package gnsssim

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
)

const (
	gnss     = "SOURce1:BB:GNSS:"
	receiver = gnss + "RECeiver:V1:"

	smbvRouteFile  = "/var/user/mcxbench-route.txt"
	smbvResolution = 100 * time.Millisecond
	smbvMaxRoute   = 2 * time.Hour
	smbvStartLimit = time.Minute
)

// SMBVOptions tune the R&S driver. The zero value works.
type SMBVOptions struct {
	Clock instruments.Clock
	// HIL moves the receiver by real-time commands, so that the signals never stop. A generator that refuses them,
	// for want of option K109, restarts for each move, as it does without HIL. While the receiver moves, the driver
	// uses the session from goroutines of its own. HIL needs the wall clock, or that of a bench.
	HIL bool
}

type smbv struct {
	session  *instruments.Session
	clock    instruments.Clock
	identity string

	radiating bool          // until the instrument has confirmed otherwise
	route     Route         // of the running simulation; one point while standing
	hil       *helm         // nil unless the receiver is steered by real-time commands
	utcOffset time.Duration // simulated time less the bench's
}

// NewSMBV drives the GNSS option of an R&S SMBV100B or SMW200A, on path A, with GPS. It leaves the
// RF output off. The caller keeps the session.
//
// The commands are those of the maker's documentation. The driver has met no hardware.
func NewSMBV(ctx context.Context, session *instruments.Session, options SMBVOptions) (Generator, error) {
	identity, err := driver.Identify(ctx, session, "SMBV100B", "SMW200A")
	if err != nil {
		return nil, err
	}
	g := &smbv{session: session, clock: driver.Clock(options.Clock), identity: identity, radiating: true}
	if err := g.Stop(ctx); err != nil {
		return nil, err
	}
	if err := session.Complete(ctx, gnss+"PRESet", smbvStartLimit); err != nil {
		return nil, err
	}
	if timers, hasTimers := g.clock.(clock.Clock); options.HIL && hasTimers {
		if err := g.tryHIL(ctx, timers); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (g *smbv) sealed() {}

func (g *smbv) Identity() string { return g.identity }

func (g *smbv) Start(ctx context.Context, at Position, utc time.Time) error {
	g.utcOffset = utc.Sub(g.clock.Now())
	kind := "STATic"
	if g.hil != nil {
		kind = "HIL"
		g.hil.abandon()
	}
	err := g.restart(ctx, Route{Points: []Position{at}},
		driver.Setting{Header: gnss + "TMODe", Value: "NAVigation"},
		driver.Setting{Header: gnss + "SYSTem:GPS:STATe", Value: "1"},
		driver.Setting{Header: gnss + "TRIGger:SEQuence", Value: "AUTO"},
		driver.Setting{Header: receiver + "POSition", Value: kind},
		driver.Setting{Header: receiver + "LOCation:SELect", Value: `"User Defined"`},
		driver.Setting{Header: receiver + "LOCation:COORdinates:RFRame", Value: "WGS84"},
		driver.Setting{Header: receiver + "LOCation:COORdinates:FORMat", Value: "DECimal"},
		driver.Setting{Header: receiver + "LOCation:COORdinates:DECimal:WGS", Value: waypoint(at), Within: 2e-6},
	)
	if err != nil || g.hil == nil {
		return err
	}
	g.hil.standAt(at)
	return g.moveByHIL(ctx, Route{Points: []Position{at, at}, Speed: 1}) // in case it does not begin at its coordinates
}

// waypoint has the longitude first, in commands and in files.
func waypoint(p Position) string {
	return fmt.Sprintf("%.7f,%.7f,%.1f", p.Longitude, p.Latitude, p.Altitude)
}

// Move without HIL restarts the simulation with a waypoint file, at the time that it had reached. The
// documentation does not say what a change of position does to a running simulation.
func (g *smbv) Move(ctx context.Context, route Route) error {
	switch {
	case len(g.route.Points) == 0:
		return errNotStarted
	case route.check() != nil:
		return route.check()
	case g.hil != nil:
		return g.moveByHIL(ctx, route)
	case route.Duration() > smbvMaxRoute:
		return fmt.Errorf("the route takes %v, over the limit of %v", route.Duration().Round(time.Second), smbvMaxRoute)
	}
	file := fmt.Appendf(nil, "RESOLUTION: %d\n", smbvResolution.Milliseconds())
	for t, end := time.Duration(0), route.Duration()+smbvResolution; t <= end; t += smbvResolution {
		file = append(file, waypoint(route.At(t))+"\n"...)
	}
	if err := g.session.SetBlock(ctx, "MMEMory:DATA '"+smbvRouteFile+"',", file); err != nil {
		return err
	}
	return g.restart(ctx, route,
		driver.Setting{Header: receiver + "POSition", Value: "MOVing"},
		driver.Setting{Header: receiver + "LOCation:WAYPoints:FILE", Value: "'" + smbvRouteFile + "'"},
		driver.Setting{Header: receiver + "LOCation:WAYPoints:ROMode", Value: "OWAY"},
		driver.Setting{Header: receiver + "LOCation:SMOVement", Value: "0"},
	)
}

func (g *smbv) restart(ctx context.Context, route Route, settings ...driver.Setting) error {
	g.route = Route{}
	if err := g.session.Complete(ctx, gnss+"STATe 0", smbvStartLimit); err != nil {
		return err
	}
	utc := g.clock.Now().Add(g.utcOffset).UTC()
	settings = append(settings,
		driver.Setting{Header: gnss + "TIME:STARt:TBASis", Value: "UTC"},
		driver.Setting{Header: gnss + "TIME:STARt:DATE", Value: utc.Format("2006,1,2")},
		driver.Setting{Header: gnss + "TIME:STARt:TIME", Value: utc.Format("15,4,5.000"), Within: 0.002},
	)
	if err := driver.Apply(ctx, g.session, settings...); err != nil {
		return err
	}
	g.radiating = true
	if err := g.session.Complete(ctx, gnss+"STATe 1", smbvStartLimit); err != nil {
		return err
	}
	if err := driver.Apply(ctx, g.session, driver.Setting{Header: "OUTPut1:STATe", Value: "1"}); err != nil {
		return err
	}
	if err := g.awaitRunning(ctx, smbvStartLimit); err != nil {
		return err
	}
	g.route = route
	return nil
}

func (g *smbv) awaitRunning(ctx context.Context, limit time.Duration) error {
	for _, state := range [][]string{{gnss + "TRIGger:RMODe?", "RUN"}, {"OUTPut1:STATe?", "1", "ON"}} {
		got, reached, err := driver.Poll(ctx, g.session, g.clock, limit, state[0], state[1:]...)
		if err != nil {
			return err
		}
		if !reached {
			return fmt.Errorf("the GNSS simulation is not on the air: %s gives %.40q; see the generator's screen", state[0], got)
		}
	}
	return nil
}

// Position follows a waypoint file by the generator's own elapsed time, and HIL by the bench's clock, which
// steers it. The generator's query for a position takes a date, in a form that the documentation leaves open.
func (g *smbv) Position(ctx context.Context, at time.Time) (Position, error) {
	if len(g.route.Points) == 0 {
		return Position{}, errNotStarted
	}
	if err := g.awaitRunning(ctx, 0); err != nil {
		return Position{}, err
	}
	if g.hil != nil {
		return g.hil.position(at)
	}
	elapsed, err := g.elapsed(ctx)
	if err != nil {
		return Position{}, err
	}
	return g.route.At(elapsed - g.clock.Now().Sub(at)), nil
}

// elapsed is the generator's time since the simulation began.
func (g *smbv) elapsed(ctx context.Context) (time.Duration, error) {
	answer, err := g.session.Query(ctx, gnss+"RT:HWTime?")
	if err != nil {
		return 0, err
	}
	seconds, err := instruments.Number(answer)
	if err != nil {
		return 0, fmt.Errorf("%sRT:HWTime?: %w", gnss, err)
	}
	return time.Duration(seconds * float64(time.Second)), nil
}

func (g *smbv) SetLevel(ctx context.Context, dBm float64) error {
	return driver.Apply(ctx, g.session, driver.Setting{Header: gnss + "POWer:REFerence", Value: driver.Decimal(dBm), Within: 0.051})
}

func (g *smbv) Stop(ctx context.Context) error {
	g.route = Route{}
	if g.hil != nil {
		g.hil.abandon()
	}
	if !g.radiating {
		return nil
	}
	err := cmp.Or(
		driver.Apply(ctx, g.session, driver.Setting{Header: "OUTPut1:STATe", Value: "0"}),
		g.session.Set(ctx, gnss+"STATe 0"),
	)
	g.radiating = err != nil
	return err
}
