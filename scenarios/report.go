package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// expectLocationReport is procedure 5.3.32 of TS 36.579-1 with the report of its 5.5.3.4.1.
// Cells and coordinates are compared with what the bench radiates.
type expectLocationReport struct {
	window
	ReportID  *string  `key:"report_id"`
	Triggers  []string `key:"triggers"`
	Emergency bool     `key:"emergency"`
	Only      []item   `key:"only,required"`
}

func (p *expectLocationReport) checks() {}

func (p *expectLocationReport) needs() []engine.Need {
	var needs []engine.Need
	if only := items(p.Only); slices.ContainsFunc(only, func(i location.Item) bool { return i != location.Coordinate }) {
		needs = append(needs, needCellInHandset, needCellIdentities)
	}
	if slices.Contains(p.Only, item(location.Coordinate)) {
		needs = append(needs, needFixInHandset)
	}
	return needs
}

func (p *expectLocationReport) describe() string {
	text := "A report comes" + p.window.describe() + ", with"
	if p.ReportID != nil {
		text += fmt.Sprintf(" ReportID %q,", *p.ReportID)
	}
	for _, id := range p.Triggers {
		text += fmt.Sprintf(" TriggerId %q,", id)
	}
	return text + " only " + itemList(p.Only)
}

func (p *expectLocationReport) run(ctx context.Context, s *session) error {
	timing := s.service.LocationClause("3.4.1")
	if p.ReportID != nil {
		timing = s.service.LocationClause("3.3")
	}
	b, err := p.bounds(s)
	if err != nil {
		return err
	}
	if came, err := s.Await(ctx, "the report", b.giveUp, s.anyWaiting); err != nil {
		return err
	} else if !came {
		return b.missed(s, "location report", timing)
	}
	a, _ := s.Inbox.Take(engine.Any)
	if a.Report == nil {
		return engine.Unexpected(a, ", want an %s location report", s.service.Name())
	}
	s.nextMark = a.At
	if p.ReportID != nil && !s.requested.IsZero() {
		s.Record.Measure("request_to_report", a.At.Sub(s.requested))
	}
	var m engine.Mismatches
	b.judge(s, a.At, timing, &m)
	p.checkAttributes(s, a.Report, &m)
	p.checkItems(s, a.Report, &m)
	s.checkCells(a.Report, &m)
	if err := s.checkPosition(ctx, a, &m); err != nil {
		return err
	}
	s.checkReportMessage(a, &m)
	return m.Err()
}

func (p *expectLocationReport) checkAttributes(s *session, r *location.Report, m *engine.Mismatches) {
	clause := s.service.LocationClause("3.4.2")
	id := func(id *string) string {
		if id == nil {
			return "none"
		}
		return fmt.Sprintf("%.80q", *id)
	}
	if (r.ID == nil) != (p.ReportID == nil) || r.ID != nil && *r.ID != *p.ReportID {
		m.Add("ReportID", id(r.ID), id(p.ReportID), clause)
	}
	if want := map[bool]location.ReportType{true: location.Emergency, false: location.NonEmergency}[p.Emergency]; r.Type != want {
		m.Add("ReportType", string(r.Type), string(want), s.service.Spec()+" F.3.3")
	}
	if !slices.Equal(slices.Sorted(slices.Values(r.TriggerIDs)), slices.Sorted(slices.Values(p.Triggers))) {
		m.Add("TriggerId", quote(strings.Join(r.TriggerIDs, ", ")), quote(strings.Join(p.Triggers, ", ")), clause)
	}
}

// checkItems demands what the case lists, unless the bench knows that it is not on the air.
func (p *expectLocationReport) checkItems(s *session, r *location.Report, m *engine.Mismatches) {
	clause := s.service.LocationClause("3.1")
	for _, it := range location.AllItems {
		listed := slices.Contains(p.Only, item(it))
		offAir := s.Cells != nil && (it == location.MbmsSaID || it == location.MbsfnArea || it == location.NeighbouringEcgi && len(s.neighbours) == 0)
		switch {
		case listed && offAir:
			s.Deviate(it.String() + " is not demanded: the cells of this bench give the handset none")
		case listed && !r.Has(it):
			m.Add(it.String(), "no such element", "one, as configured", clause)
		case !listed && r.Has(it):
			m.Add(it.String(), "the element", "none", clause)
		}
	}
	if s.Settings.MCX.EncryptXML && len(r.InClear) > 0 {
		m.Add(strings.Join(r.InClear, ", "), "clear text", `type="Encrypted"`, "TS 36.579-1 5.5.3.4.1")
	}
}

// isCell takes the pad of a two-digit MNC on either side, since no specification says where it goes.
func (s *session) isCell(got location.ECGI, number int) bool {
	c := s.Settings.Cells.Cell(number)
	return got == plmnOf(c).ECGI(c.ECI) || got == location.NewPLMN(string(c.MCC), (string(c.MNC) + "0")[:3]).ECGI(c.ECI)
}

func (s *session) nameCell(number int) string {
	c := s.Settings.Cells.Cell(number)
	return fmt.Sprintf("%s [Cell %d]", plmnOf(c).ECGI(c.ECI).Readable(), number)
}

func (s *session) nameECGI(got location.ECGI) string {
	for _, n := range []int{1, 2, 4} {
		if s.isCell(got, n) {
			return s.nameCell(n)
		}
	}
	return got.Readable()
}

func (s *session) checkCells(r *location.Report, m *engine.Mismatches) {
	if s.Cells == nil {
		return
	}
	clause := s.service.Spec() + " F.3.3"
	if r.Has(location.ServingEcgi) && !s.isCell(r.Serving, s.serving) {
		m.Add(location.ServingEcgi.String(), s.nameECGI(r.Serving), s.nameCell(s.serving), clause)
	}
	var got, want []string
	for _, n := range r.Neighbours {
		got = append(got, s.nameECGI(n))
	}
	for _, n := range s.neighbours {
		want = append(want, s.nameCell(n))
	}
	if got = slices.Compact(got); r.Has(location.NeighbouringEcgi) && !slices.Equal(got, want) {
		m.Add(location.NeighbouringEcgi.String(), quote(strings.Join(got, ", ")), quote(strings.Join(want, ", ")), clause)
	}
}

func (s *session) checkPosition(ctx context.Context, a ss.Arrival, m *engine.Mismatches) error {
	if s.GNSS == nil || !a.Report.Has(location.Coordinate) {
		return nil
	}
	simulated, err := s.GNSS.Position(ctx, a.At)
	if err != nil {
		return err
	}
	got, want, within := a.Report.Coordinate, gad.Point{Latitude: simulated.Latitude, Longitude: simulated.Longitude}, s.Settings.Tolerances
	metres := want.Distance(got)
	s.Record.Add(record.Event{Timing: &record.Timing{Name: "position_error", Value: metres, Unit: "m"}})
	s.Record.Add(record.Event{Position: &record.Position{
		Simulated: record.Degrees(want), Reported: record.Degrees(got), Metres: metres,
		Tolerance: record.Degrees{Latitude: within.Latitude, Longitude: within.Longitude},
	}})
	if latitude, longitude := want.Delta(got); math.Abs(latitude) > within.Latitude || math.Abs(longitude) > within.Longitude {
		m.Add(location.Coordinate.String(), fmt.Sprintf("%v, which is %.0f m off", got, metres),
			fmt.Sprintf("%v within %.5f and %.5f degrees", want, within.Latitude, within.Longitude), "TS 23.032 6.1")
	}
	return nil
}

// checkReportMessage is TS 36.579-1 table 5.5.2.7.1-1, condition LOCATION_REPORT, without the info part.
func (s *session) checkReportMessage(a ss.Arrival, m *engine.Mismatches) {
	t, r, service, psi := table{"TS 36.579-1 5.5.2.7.1", m}, a.Request, s.service, s.SS.ParticipatingPSI(s.service)
	core := table{service.LocationClause("3.4.2"), m}
	core.demand(sipmsg.SameURI(r.URI, psi), "Request-URI", quote(r.URI), psi+", the P-Asserted-Identity of the configuration")
	s.checkInitialRequest(a, t, psi, s.SS.PSI(service))

	// The core specification asks for the media tag; the table, for the ICSI here and in P-Preferred-Service.
	byMediaTag, byICSI := requiresMediaTag(r, service), requiresICSI(r, service)
	core.acceptContact(r, byMediaTag || byICSI, service.MediaTag()+" or the ICSI")
	if r.Get("P-Preferred-Service") != "" || byICSI && !byMediaTag {
		t.header(r, "P-Preferred-Service", service.ICSI())
	}
	for _, part := range a.Parts {
		if part.Type != service.LocationType() && part.Type != mc.SignedType && !s.remarkOnPart(r, part) {
			m.Add("body", "a part of type "+quote(part.Type), "only location-info", "the case's message table")
		}
	}
}
