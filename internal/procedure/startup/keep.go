package startup

import (
	"context"
	"errors"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/procedure/reporting"
)

// KeptDeviation is listed for a case that has begun with a handset that stayed on.
const KeptDeviation = "keep_registered: the handset stayed on from the last case, in place of procedure 5.4.2"

// Keep describes the handset after the case with that ID has passed, or says why it cannot stay on.
func (p *Preamble) Keep(s *procedure.Session, caseID string, left procedure.Postconditions) *engine.Kept {
	b, registered := s.SS.Binding(s.IMPU())
	switch {
	case left.Lasting != "":
		s.Annotate("switched off, since the case leaves %s", left.Lasting)
	case s.InTestMode:
		s.Annotate("switched off, since the handset may be in test mode")
	case !registered:
		s.Annotate("switched off, since the registration has expired")
	default:
		s.Annotate("the handset stays registered")
		return &engine.Kept{
			After: caseID, Service: s.Service, ChatGroup: p.ChatGroup, MultiTalkerGroup: p.MultiTalkerGroup,
			Registered: b.Since, ClientID: s.ClientID,
			Serving: s.Serving, Neighbours: s.Neighbours,
		}
	}
	return nil
}

// takeOver is the preamble for a handset that was kept. Nothing has been judged yet, so whatever goes
// wrong leads to switching off, and to the whole preamble.
func (p *Preamble) takeOver(ctx context.Context, s *procedure.Session) (done bool, err error) {
	k := s.Kept
	switch {
	case p.UntilAttach:
		s.Annotate("switched off and on, since the case judges the start-up")
	case gnss.WantsEarlyReset(s):
		s.Annotate("switched off and on, since the reset comes before the attach (gnss.reset_before_attach)")
	case p.ManualAnswer:
		s.Annotate("switched off and on, since the case has a user profile of its own")
	case k.Service != s.Service || k.ChatGroup != p.ChatGroup || k.MultiTalkerGroup != p.MultiTalkerGroup:
		s.Annotate("switched off and on, since %s had another service or kind of group", k.After)
	default:
		if err = p.restore(ctx, s, k); err == nil {
			s.Annotate("the handset stayed registered after %s", k.After)
			s.Deviate(KeptDeviation)
			return true, nil
		}
		if ctx.Err() != nil {
			return false, err
		}
		s.Record.Warnf("the handset that stayed registered after %s is switched off and on: %v", k.After, err)
	}
	s.Reset()
	return false, s.StartOver(ctx)
}

// restore brings back the state that procedure 5.4.2 leaves.
func (p *Preamble) restore(ctx context.Context, s *procedure.Session, k *engine.Kept) error {
	for _, a := range s.Inbox.Drain() {
		if a.Report == nil { // reports are due to the last case's configuration
			return engine.Unasked(a, "")
		}
	}
	s.ClientID, s.Serving, s.Neighbours = k.ClientID, k.Serving, k.Neighbours
	s.DeferRFOff()
	watchStartUp(s)
	radio.WatchModem(s)
	radio.WatchCells(s)
	gnss.Watch(s)
	if err := s.Health(ctx); err != nil {
		return err
	}
	if b, _ := s.SS.Binding(s.IMPU()); !b.Since.Equal(k.Registered) {
		return errors.New("its registration has ended")
	}
	if err := gnss.Start(ctx, s); err != nil {
		return err
	}
	if err := radio.RestoreCells(ctx, s, p.Neighbours); err != nil {
		return err
	}
	if err := reporting.SendDefaultConfiguration(ctx, s, nil); err != nil {
		return err
	}
	return p.finish(ctx, s)
}
