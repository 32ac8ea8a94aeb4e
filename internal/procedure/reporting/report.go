package reporting

import (
	"context"
	"fmt"
	"slices"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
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
	a, err := s.Expect(ctx, procedure.Expected{What: "location report", Lane: engine.Any, Clause: timing, Fits: func(a ss.Arrival) bool {
		_, hasLocation := a.Parts.Find(s.Service.LocationType())
		return a.Report != nil || a.Method() == "MESSAGE" && a.Problem != nil && (hasLocation || len(a.Parts) == 0)
	}})
	if err != nil {
		return err
	}
	if p.ReportID != nil && !s.Requested.IsZero() {
		s.Record.Measure("request_to_report", a.At.Sub(s.Requested))
	}
	m := s.SIPMessage(a, defaults.Message(s.Service), defaults.LocationReport)
	m.Name = "the MESSAGE with the report"
	return s.Judge(m)
}
