package procedure

import (
	"context"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
)

// ExpectInfoMessage takes a MESSAGE that is more than a location report. The step must go on to Judge it.
func (s *Session) ExpectInfoMessage(ctx context.Context) (ss.Arrival, error) {
	return s.Expect(ctx, Expected{What: "MESSAGE", Lane: SIPLane, Fits: func(a ss.Arrival) bool {
		_, hasInfo := a.Parts.Find(s.Service.InfoType())
		return a.Method() == "MESSAGE" && (a.Report == nil || hasInfo)
	}})
}

// SendInfo sends a MESSAGE of the case's service, and judges its response.
func (s *Session) SendInfo(ctx context.Context, m ss.InfoMessage) error {
	b, err := s.Binding()
	if err != nil {
		return err
	}
	m.Service = s.Service
	return s.Transact(ctx, Request{Send: func(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
		return s.SS.SendInfo(b, m, onResponse)
	}})
}
