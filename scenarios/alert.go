package scenarios

import (
	"context"
	"time"

	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mcinfo"
)

// allowEmergencyAlert takes the alert, or its cancellation, with which many clients enter and leave
// the emergency state. It does not judge it.
type allowEmergencyAlert struct{ period }

func (p *allowEmergencyAlert) describe() string {
	return "An emergency alert or its cancellation may come within " + p.String()
}

func (p *allowEmergencyAlert) run(ctx context.Context, s *session) error {
	isAlert := func(a ss.Arrival) bool {
		part, found := a.Parts.Find(s.service.InfoType())
		if !found || a.Method() != "MESSAGE" || a.Problem != nil {
			return false
		}
		info, err := mcinfo.Parse(s.service, part.Content, s.SS.Key(a, s.service))
		return err == nil && info.Alert != ""
	}
	came, err := s.Await(ctx, "an emergency alert", s.Clock.Now().Add(time.Duration(p.period)), func() bool { return s.Inbox.Has(isAlert) })
	if came {
		s.Inbox.Take(isAlert)
		s.Annotate("one came")
	}
	return err
}
