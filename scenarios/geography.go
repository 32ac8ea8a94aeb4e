package scenarios

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"mcxbench/gnsssim"
	"mcxbench/internal/engine"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/gad"
)

// spot is a place in metres from location #1, so that a case's distances hold wherever the bench puts that.
type spot struct {
	East  float64 `key:"east" min:"-10000" max:"10000"`
	North float64 `key:"north" min:"-10000" max:"10000"`
}

func (p spot) resolve(g settings.GNSS) gad.Point {
	const step = 0.001 // degrees
	from := pointOf(g.Location1)
	to := gad.Point{Latitude: from.Latitude + step*p.North/from.Distance(gad.Point{Latitude: from.Latitude + step, Longitude: from.Longitude})}
	halfway := gad.Point{Latitude: (from.Latitude + to.Latitude) / 2}
	to.Longitude = math.Remainder(from.Longitude+step*p.East/halfway.Distance(gad.Point{Latitude: halfway.Latitude, Longitude: step}), 360)
	return to
}

// travel sets off for a spot in a straight line. Like move, it does not wait for the arrival.
type travel struct {
	spot
	Speed float64 `key:"speed,required" min:"0.1" max:"500"`
}

func (p *travel) needs() []engine.Need { return (&move{}).needs() }

func (p *travel) describe() string {
	return fmt.Sprintf("Start to move at %g m/s to %g m east and %g m north of location #1", p.Speed, p.East, p.North)
}

func (p *travel) run(ctx context.Context, s *session) error {
	here, err := s.GNSS.Position(ctx, s.Clock.Now())
	if err != nil {
		return err
	}
	to := p.resolve(s.Settings.GNSS)
	there := gnsssim.Position{Latitude: to.Latitude, Longitude: to.Longitude, Altitude: here.Altitude}
	return s.GNSS.Move(ctx, gnsssim.Route{Points: []gnsssim.Position{here, there}, Speed: p.Speed})
}

// cell2TrackingArea puts Cell 2 into Cell 1's tracking area or into another, whatever the bench file says.
type cell2TrackingArea struct {
	SameAsCell1 bool `key:"same_as_cell1,required"`
}

func (p *cell2TrackingArea) needs() []engine.Need {
	return []engine.Need{needCells, needOfCells("a driver that sets a cell's tracking area (cells.driver)", func(s *settings.Settings) bool {
		return s.CellCapabilities().Identity
	})}
}

func (p *cell2TrackingArea) describe() string {
	return "Put Cell 2 into " + map[bool]string{true: "the tracking area of Cell 1", false: "a tracking area of its own"}[p.SameAsCell1]
}

func (p *cell2TrackingArea) run(_ context.Context, s *session) error {
	if s.serving == 2 || slices.Contains(s.neighbours, 2) {
		return errors.New("the case changes the tracking area of Cell 2 while that is on")
	}
	rig, own := *s.Rig, *s.Settings // copies, so that the next case has the bench file's
	switch first := own.Cells.Cell1.TAC; {
	case p.SameAsCell1:
		own.Cells.Cell2.TAC = first
	case own.Cells.Cell2.TAC == first:
		own.Cells.Cell2.TAC = first%0xFFFD + 1 // 0000 and FFFE are reserved (TS 23.003 19.4.2.3)
	}
	rig.Settings, s.Rig = &own, &rig
	return nil
}
