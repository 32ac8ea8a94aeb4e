package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

const keptDeviation = "keep_registered: the handset stayed on from the last case, in place of procedure 5.4.2"

// aftermath is what a case that passes leaves in the client.
type aftermath struct {
	lasting string // what only switching off undoes; empty if there is nothing
	moved   bool
}

// aftermath errs towards switching off: an attach costs a minute, a wrong verdict far more.
func (f *caseFile) aftermath(sendsAlerts bool) (a aftermath) {
	switch p := f.Preamble; {
	case p.UntilAttach:
		a.lasting = "a start-up that may not be complete"
	case p.PreEstablishedSession:
		a.lasting = "a pre-established session"
	case p.TemporaryGroup:
		a.lasting = "a temporary group"
	}
	var current mc.Priority
	raised := map[mc.Priority]bool{} // TS 24.281 6.2.8.1.4 sets these states for the group, so they outlast a call
	change := func(to mc.Priority, byClient bool) {
		if to == mc.Normal {
			delete(raised, current)
		} else {
			raised[to] = true
		}
		if current = to; to == mc.Emergency && byClient && sendsAlerts {
			a.lasting = "an emergency alert"
		}
	}
	for _, s := range f.Steps {
		switch p := s.procedure.(type) {
		case *move, *travel, *resetUTCAndLocation:
			a.moved = true
		case *coCall:
			change(p.Priority, true)
		case *coModify:
			change(p.Priority, true)
		case *ctCall:
			change(p.Priority, false)
		case *ctModify:
			change(p.Priority, false)
		case *coRelease, *ctRelease:
			current = mc.Normal
		case *ctSelection:
			a.lasting = "a changed selection of groups"
		case *cell2TrackingArea:
			a.lasting = "another tracking area"
		case rawCommand:
			a.lasting = "the effect of its raw commands"
		case *userAction:
			if slices.Contains(silentActions, p.Name) && p.Name != mmi.ResetLocation {
				a.lasting = fmt.Sprintf("the effect of %q", p.Text)
			}
			a.moved = a.moved || p.Name == mmi.ResetLocation
		}
	}
	switch e := f.atEnd; {
	case len(raised) > 0:
		a.lasting = "an emergency or imminent peril state that was not cancelled"
	case e.inCall:
		a.lasting = "a call"
	case e.followsConference || e.followsAffiliations:
		a.lasting = "a subscription"
	}
	return a
}

// keep describes the handset after a pass, or says why it cannot stay on.
func (s *session) keep(f *caseFile) *engine.Kept {
	b, registered := s.SS.Binding(s.impu())
	a := f.aftermath(s.Settings.PICS.EmergencyAlert)
	switch {
	case a.lasting != "":
		s.Annotate("switched off, since the case leaves %s", a.lasting)
	case s.inTestMode:
		s.Annotate("switched off, since the handset may be in test mode")
	case !registered:
		s.Annotate("switched off, since the registration has expired")
	default:
		s.Annotate("the handset stays registered")
		return &engine.Kept{
			After: f.ID, Service: s.service, ChatGroup: f.Preamble.ChatGroup, Registered: b.Since, ClientID: s.firstClientID,
			Serving: s.serving, Neighbours: s.neighbours, Moved: a.moved,
		}
	}
	return nil
}

// takeOver is the preamble for a handset that was kept. Nothing has been judged yet, so whatever goes
// wrong leads to switching off, and to the whole preamble.
func (p *preamble) takeOver(ctx context.Context, s *session) (done bool, err error) {
	k := s.Kept
	switch {
	case p.UntilAttach:
		s.Annotate("switched off and on, since the case judges the start-up")
	case k.Service != s.service || k.ChatGroup != p.ChatGroup:
		s.Annotate("switched off and on, since %s had another service or kind of group", k.After)
	default:
		if err = p.restore(ctx, s, k); err == nil {
			s.Annotate("the handset stayed registered after %s", k.After)
			s.Deviate(keptDeviation)
			return true, nil
		}
		if ctx.Err() != nil {
			return false, err
		}
		s.Record.Warnf("the handset that stayed registered after %s is switched off and on: %v", k.After, err)
	}
	*s = *newSession(s.Attempt, s.service)
	return false, s.StartOver(ctx)
}

// restore brings back the state that procedure 5.4.2 leaves.
func (p *preamble) restore(ctx context.Context, s *session, k *engine.Kept) error {
	for _, a := range s.Inbox.Drain() {
		if a.Report == nil { // reports are due to the last case's configuration
			return engine.Unexpected(a, "")
		}
	}
	s.firstClientID, s.serving, s.neighbours = k.ClientID, k.Serving, k.Neighbours
	s.watchStartUp()
	s.watchModem()
	s.watchCells()
	s.watchGNSS()
	if err := s.Health(ctx); err != nil {
		return err
	}
	if b, _ := s.SS.Binding(s.impu()); !b.Since.Equal(k.Registered) {
		return errors.New("its registration has ended")
	}
	fixDue := s.Clock.Now()
	if k.Moved && s.GNSS != nil {
		if err := s.GNSS.Stop(ctx); err != nil {
			return err
		}
		if err := s.standAtLocation1(ctx); err != nil {
			return err
		}
		fixDue = s.Clock.Now().Add(s.Settings.GNSS.FirstFix)
	}
	if err := s.restoreCells(ctx, p.Neighbours); err != nil {
		return err
	}
	if err := s.sendDefaultConfiguration(ctx, nil); err != nil {
		return err
	}
	return p.finish(ctx, s, fixDue)
}

// restoreCells leaves Cell 1 alone on the air first, so that the handset cannot stay in another.
func (s *session) restoreCells(ctx context.Context, neighbours []int) error {
	if s.Cells == nil {
		return nil
	}
	if s.serving != 1 {
		if err := (&changeCells{Serving: 1}).run(ctx, s); err != nil {
			return err
		}
	}
	if neighbours = s.roomFor(neighbours); slices.Equal(neighbours, s.neighbours) {
		return nil
	}
	if err := s.arrangeCells(ctx, 1, neighbours); err != nil {
		return err
	}
	return s.pause(ctx, "the handset to measure the cells", reselectionWait)
}
