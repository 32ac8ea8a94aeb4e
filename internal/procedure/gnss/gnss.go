package gnss

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"mcxbench/gnsssim"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/route"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/gad"
)

// CheckLocation refuses a location that the bench lacks.
func CheckLocation(n int) error { return procedure.OneOf("location", n, 1, 7, 8) }

// move sets off for a location of scenario #4, or along a route. It does not wait for the arrival.
type move struct {
	procedure.LeavesNothing
	To    *int       `key:"to"`
	Route *routeFile `key:"route"`
	Speed float64    `key:"speed" min:"0.1" max:"500"` // else gnss.speed
}

func (p *move) Validate() error {
	switch {
	case (p.To == nil) == (p.Route == nil):
		return errors.New("give either to, a location, or route, a GPX, KML or NMEA file")
	case p.To != nil:
		return CheckLocation(*p.To)
	}
	return nil
}

func (p *move) Needs() []engine.Need { return []engine.Need{procedure.NeedGNSS} }

func (p *move) Files() map[string]string {
	if p.Route == nil {
		return nil
	}
	return map[string]string{p.Route.name: p.Route.path}
}

func (p *move) Describe() (text string) {
	if p.Route != nil {
		text = fmt.Sprintf("Start to move along the %d points of %s", len(p.Route.points), p.Route.name)
	} else {
		text = fmt.Sprintf("Start to move to location #%d", *p.To)
	}
	if p.Speed != 0 {
		text += fmt.Sprintf(" at %v m/s", p.Speed)
	}
	return text
}

func (p *move) Run(ctx context.Context, s *procedure.Session) error {
	g := s.Settings.GNSS
	return setOff(ctx, s, cmp.Or(p.Speed, g.Speed), func(here gnsssim.Position) ([]gnsssim.Position, error) {
		if p.Route != nil {
			return p.Route.from(here)
		}
		return []gnsssim.Position{here, gnsssim.Position(g.Location(*p.To))}, nil
	})
}

// MoveTo sets off for a location, at gnss.speed.
func MoveTo(ctx context.Context, s *procedure.Session, location int) error {
	return (&move{To: &location}).Run(ctx, s)
}

// maxApproach is how far, in metres, a route may begin from the present position.
const maxApproach = 1000

// routeFile is read when its case loads.
type routeFile struct {
	name, path string
	points     []route.Point
}

func (r *routeFile) DecodeNode(n userfile.Node) (err error) {
	if err := userfile.Decode(n, &r.name); err != nil {
		return err
	}
	if r.name == "" {
		return n.Errorf("want the name of a GPX, KML or NMEA file")
	}
	r.path = n.Beside(r.name)
	if r.points, err = route.Read(r.path); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

// from leads to the route's start without a jump, at which a right receiver could lose its fix and be blamed.
func (r *routeFile) from(here gnsssim.Position) ([]gnsssim.Position, error) {
	start := gad.Point{Latitude: r.points[0].Latitude, Longitude: r.points[0].Longitude}
	if at := (gad.Point{Latitude: here.Latitude, Longitude: here.Longitude}); at.Distance(start) > maxApproach {
		return nil, fmt.Errorf("%s begins at %v, over %d m from the simulated position, %v; set gnss.location1 to its start", r.name, start, maxApproach, at)
	}
	points := []gnsssim.Position{here}
	for _, p := range r.points {
		here.Latitude, here.Longitude = p.Latitude, p.Longitude
		if p.HasAltitude {
			here.Altitude = p.Altitude
		}
		points = append(points, here)
	}
	return points, nil
}
