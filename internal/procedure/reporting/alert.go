package reporting

import (
	"context"
	"time"

	"mcxbench/internal/procedure"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mcinfo"
)

// allowEmergencyAlert takes the alert, or its cancellation, with which many clients enter and leave
// the emergency state. It does not judge it.
type allowEmergencyAlert struct {
	procedure.LeavesNothing
	procedure.Period
}

func (p *allowEmergencyAlert) Describe() string {
	return "An emergency alert or its cancellation may come within " + p.String()
}

func (p *allowEmergencyAlert) Run(ctx context.Context, s *procedure.Session) error {
	isAlert := func(a ss.Arrival) bool {
		part, found := a.Parts.Find(s.Service.InfoType())
		if !found || a.Method() != "MESSAGE" || a.Problem != nil {
			return false
		}
		info, err := mcinfo.Parse(s.Service, part.Content, s.SS.Key(a, s.Service))
		return err == nil && info.Alert != ""
	}
	came, err := s.Await(ctx, "an emergency alert", s.Clock.Now().Add(time.Duration(p.Period)), func() bool { return s.Inbox.Has(isAlert) })
	if came {
		s.Inbox.Take(isAlert)
		s.Annotate("one came")
	}
	return err
}
