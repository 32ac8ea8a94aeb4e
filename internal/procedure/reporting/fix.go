package reporting

import (
	"cmp"
	"context"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/location"
)

// hasShownFix reports whether the client has given the right position since its receiver last had to search.
func hasShownFix(s *procedure.Session) bool {
	sky := s.Air.Sky
	return sky.FixSeen.After(procedure.Latest(s.Air.ColdStart, sky.Started, sky.Interrupted))
}

// IsNear reports whether two positions agree within the tolerances.
func IsNear(s *procedure.Session, a, b gad.Point) bool {
	latitude, longitude := a.Delta(b)
	t := s.Settings.Tolerances
	return max(latitude, -latitude) <= t.Latitude && max(longitude, -longitude) <= t.Longitude
}

// followFix notes a right position. It is inconclusive for the one that a receiver last had before the signals stopped.
func followFix(s *procedure.Session, at time.Time, got, simulated gad.Point) error {
	sky := &s.Air.Sky
	switch {
	case IsNear(s, got, simulated):
		sky.FixSeen = at
	case hasShownFix(s):
	case sky.LeftBehind != nil && IsNear(s, got, *sky.LeftBehind):
		return engine.Inconclusive("the client reports %v, where it was before the generator restarted its signals, "+
			"so the handset has not found them again; allow more time in gnss.first_fix, or move by HIL (gnss.hil)", got)
	}
	return nil
}

// blameReceiver takes the outcome of a step that wanted a coordinate and got none. Unless the client has shown a fix,
// it asks for a report of its own. If that lacks the coordinate too, the fix is late, and the step is inconclusive.
func blameReceiver(ctx context.Context, s *procedure.Session, at time.Time, outcome error) error {
	if s.GNSS == nil || hasShownFix(s) {
		return outcome
	}
	if since := at.Sub(s.Air.Sky.Interrupted); since < s.Settings.GNSS.Refix {
		s.Withdraw()
		return engine.Inconclusive("no coordinate came, %s after the generator had restarted its signals for a move; "+
			"the handset may take %v to find them again (gnss.refix)", procedure.Seconds(since), s.Settings.GNSS.Refix)
	}
	s.Record.Notef("asking the client for every item, to learn whether it has a fix")
	r, err := AskForPosition(ctx, s)
	switch {
	case err != nil:
		return err
	case r == nil || r.Has(location.Coordinate):
		replaced := engine.Inconclusive("the bench has replaced the client's configuration, to learn whether it has a fix")
		return cmp.Or(outcome, replaced)
	}
	s.Withdraw()
	searched := s.Clock.Now().Sub(procedure.Latest(s.Air.ColdStart, s.Air.Sky.Started, s.Air.Sky.Interrupted))
	return engine.Inconclusive("the handset seems to have no fix after %s: "+
		"no coordinate came, and none when the bench then asked for every item. "+
		"Check the GNSS cable and gnss.level, and allow more time in gnss.first_fix", procedure.Seconds(searched))
}

// AskForPosition sends the default configuration and a request, and judges nothing. It returns nil if no report comes.
func AskForPosition(ctx context.Context, s *procedure.Session) (*location.Report, error) {
	b, registered := s.SS.Binding(s.IMPU())
	if !registered {
		return nil, nil
	}
	const id = "fix"
	send := func(body location.Body, then func(sipstack.Response)) {
		_, _ = s.SS.SendLocation(b, ss.LocationMessage{Service: s.Service, Body: body}, then) // a failure shows as silence
	}
	send(location.Body{Configuration: ss.DefaultConfiguration(s.Service)}, func(r sipstack.Response) {
		if r.Message != nil && r.Message.Status == 200 {
			send(location.Body{Request: &location.Request{ID: id}}, func(sipstack.Response) {})
		}
	})
	isAnswer := func(a ss.Arrival) bool { return a.Report != nil && a.Report.ID != nil && *a.Report.ID == id }
	deadline := s.Clock.Now().Add(s.Settings.Timeouts.Response)
	_, err := s.Await(ctx, "a report that shows the fix", deadline, func() bool { return s.Inbox.Has(isAnswer) })
	a, _ := s.Inbox.Take(isAnswer)
	return a.Report, err
}
