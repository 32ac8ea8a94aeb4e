package reporting

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/record"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
)

// expectLocationReport is procedure 5.3.32 of TS 36.579-1 with the report of its 5.5.3.4.1.
// Cells and coordinates are compared with what the bench radiates.
type expectLocationReport struct {
	procedure.Expects
	procedure.LeavesNothing
	ReportID  *string  `key:"report_id"`
	Triggers  []string `key:"triggers"`
	Emergency bool     `key:"emergency"`
	Only      []item   `key:"only,required"`
}

func (p *expectLocationReport) Needs() []engine.Need {
	var needs []engine.Need
	if only := items(p.Only); slices.ContainsFunc(only, func(i location.Item) bool { return i != location.Coordinate }) {
		needs = append(needs, procedure.NeedCellInHandset, procedure.NeedCellIdentities)
	}
	if slices.Contains(p.Only, item(location.Coordinate)) {
		needs = append(needs, procedure.NeedFixInHandset)
	}
	return needs
}

func (p *expectLocationReport) SeesCells() {}

func (p *expectLocationReport) Describe() string {
	text := "A report comes, with"
	if p.ReportID != nil {
		text += fmt.Sprintf(" ReportID %q,", *p.ReportID)
	}
	for _, id := range p.Triggers {
		text += fmt.Sprintf(" TriggerId %q,", id)
	}
	return text + " only " + itemList(p.Only)
}

func (p *expectLocationReport) Run(ctx context.Context, s *procedure.Session) error {
	timing := s.Service.LocationClause("3.4.1")
	if p.ReportID != nil {
		timing = s.Service.LocationClause("3.3")
	}
	isReport := func(a ss.Arrival) bool {
		_, hasLocation := a.Parts.Find(s.Service.LocationType())
		return a.Report != nil || a.Method() == "MESSAGE" && a.Problem != nil && (hasLocation || len(a.Parts) == 0)
	}
	a, err := s.Expect(ctx, procedure.Expected{What: "location report", Lane: engine.Any, Clause: timing, Fits: isReport})
	wantsCoordinate := slices.Contains(p.Only, item(location.Coordinate))
	if errors.Is(err, engine.ErrSilent) && wantsCoordinate {
		return blameReceiver(ctx, s, s.Clock.Now(), err)
	}
	if err != nil {
		return err
	}
	if p.ReportID != nil && !s.Requested.IsZero() {
		s.Record.Measure("request_to_report", a.At.Sub(s.Requested))
	}
	m := s.SIPMessage(a, defaults.Message(s.Service), defaults.LocationReport)
	m.Name = "the MESSAGE with the report"
	m.Facts = withCells(s, p.withItems(s, p.withAttributes(m.Facts)))
	// A report that the SS could not read may still have a position for its table.
	hasCoordinate := wantsCoordinate
	if a.Report != nil {
		hasCoordinate = a.Report.Has(location.Coordinate)
	}
	if s.GNSS != nil && hasCoordinate {
		if m.Facts, err = withPosition(ctx, s, a, m.Facts); err != nil {
			return err
		}
	}
	if a.Report != nil {
		procedure.State[ownSources](s).learn(a.Report)
	}
	if wantsCoordinate && !hasCoordinate {
		return blameReceiver(ctx, s, a.At, s.Judge(m))
	}
	return s.Judge(m)
}

func (p *expectLocationReport) withAttributes(f template.Facts) template.Facts {
	if p.ReportID != nil {
		f = f.Set(defaults.ReportRequestID, *p.ReportID)
	}
	if !p.Emergency {
		f = f.Set(defaults.ReportType, string(location.NonEmergency))
	}
	return f.Set(defaults.ReportTriggers, p.Triggers...)
}

// withItems demands what the case lists, unless the bench gives the client no source for it.
func (p *expectLocationReport) withItems(s *procedure.Session, f template.Facts) template.Facts {
	var demanded, optional []string
	for _, it := range items(p.Only) {
		if why := whyUnknown(s, it); why != "" {
			s.Deviate(it.String() + " is not demanded: " + why)
			optional = append(optional, it.String())
		} else {
			demanded = append(demanded, it.String())
		}
	}
	return f.Set(defaults.ReportItems, demanded...).Set(defaults.OptionalReportItems, optional...)
}

// ownSources is what the client has reported in this attempt. It knows that much, even if not from the bench.
type ownSources struct{ cell, position bool }

// learn leaves out the neighbours and the MBMS items, which come and go on a network that is not the bench's.
func (o *ownSources) learn(r *location.Report) {
	o.cell, o.position = o.cell || r.Has(location.ServingEcgi), o.position || r.Has(location.Coordinate)
}

// whyUnknown says why a right client may not know an item. It is empty if the client must.
func whyUnknown(s *procedure.Session, it location.Item) string {
	known := procedure.State[ownSources](s)
	switch {
	case it == location.Coordinate && (s.GNSS != nil || known.position):
		return ""
	case it == location.Coordinate:
		return "this bench has no GNSS generator"
	case it == location.ServingEcgi && (s.Cells != nil || known.cell):
		return ""
	case s.Cells == nil:
		return "this bench has no cell simulator"
	case it == location.NeighbouringEcgi && len(s.Neighbours) > 0:
		return ""
	}
	return "the cells of this bench give the handset none"
}

func withCells(s *procedure.Session, f template.Facts) template.Facts {
	if s.Cells == nil {
		return f
	}
	var neighbours []string
	for _, number := range s.Neighbours {
		neighbours = append(neighbours, nameCell(s, number))
	}
	return f.With(defaults.BenchSetsCells).
		Set(defaults.BenchCellECGIs, nameCell(s, 1), nameCell(s, 2), nameCell(s, 4)).
		Set(defaults.ServingCellECGI, nameCell(s, s.Serving)).
		Set(defaults.NeighbourCellECGIs, neighbours...)
}

// nameCell has the pad of a two-digit MNC on either side, since no specification says where it goes.
func nameCell(s *procedure.Session, number int) string {
	c := s.Settings.Cells.Cell(number)
	padInFront := radio.PLMNOf(c).ECGI(c.ECI)
	padBehind := location.NewPLMN(string(c.MCC), (string(c.MNC) + "0")[:3]).ECGI(c.ECI)
	if padBehind == padInFront {
		return fmt.Sprintf("%s [Cell %d]", padInFront.Readable(), number)
	}
	return fmt.Sprintf("%s or %s [Cell %d]", padInFront.Readable(), padBehind.Readable(), number)
}

// withPosition adds where the handset was when the report came, and records how far off the report is.
func withPosition(ctx context.Context, s *procedure.Session, a ss.Arrival, f template.Facts) (template.Facts, error) {
	simulated, err := s.GNSS.Position(ctx, a.At)
	if err != nil {
		return f, err
	}
	want := gad.Point{Latitude: simulated.Latitude, Longitude: simulated.Longitude}
	within := gad.Point{Latitude: s.Settings.Tolerances.Latitude, Longitude: s.Settings.Tolerances.Longitude}
	if a.Report != nil {
		got := a.Report.Coordinate
		metres := want.Distance(got)
		s.Record.Add(record.Event{Timing: &record.Timing{Name: "position_error", Value: metres, Unit: "m"}})
		s.Record.Add(record.Event{Position: &record.Position{
			Simulated: record.Degrees(want), Reported: record.Degrees(got), Metres: metres, Tolerance: record.Degrees(within),
		}})
		if err := followFix(s, a.At, got, want); err != nil {
			return f, err
		}
	}
	return f.With(defaults.BenchSetsPosition).
		Set(defaults.SimulatedPosition, want.String()).
		Set(defaults.PositionTolerance, within.String()), nil
}
