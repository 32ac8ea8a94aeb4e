package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/cells"
	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/location"
)

// preamble is procedure 5.4.2 of TS 36.579-1: from switched off to registered, configured and idle on Cell 1.
type preamble struct {
	// Neighbours are on beside Cell 1, where the bench has room for them.
	Neighbours []int `key:"neighbours"`
	// PreEstablishedSession and TemporaryGroup add procedures 5.3.3 and 5.3.22.
	PreEstablishedSession bool `key:"pre_established_session"`
	TemporaryGroup        bool `key:"temporary_group"`
	// ChatGroup makes group A's document that of a chat group.
	ChatGroup bool `key:"chat_group"`
	// UntilAttach leaves all that follows the attach to the steps.
	UntilAttach bool `key:"until_attach"`
}

func (p *preamble) follow(e *earlier) error {
	if e.untilAttach = p.UntilAttach; p.PreEstablishedSession || p.TemporaryGroup || p.ChatGroup {
		return e.mcvideo()
	}
	return nil
}

func (p *preamble) Validate() error {
	if p.UntilAttach && (p.PreEstablishedSession || p.TemporaryGroup) {
		return errors.New("until_attach leaves no room for a pre-established session or a temporary group")
	}
	return checkCells(1, p.Neighbours)
}

func (p *preamble) describe() string {
	if p.UntilAttach {
		return "Switch on and attach"
	}
	return "Switch on; attach, register, be authorised and take the default location configuration" +
		map[bool]string{true: "; set up a pre-established session (5.3.3)"}[p.PreEstablishedSession] +
		map[bool]string{true: "; announce temporary group T (5.3.22)"}[p.TemporaryGroup]
}

func (p *preamble) needs() []engine.Need {
	return []engine.Need{{What: needCellInHandset.What, Met: func(r *engine.Rig) bool { return !needCells.Met(r) || needCellInHandset.Met(r) }}}
}

func (p *preamble) run(ctx context.Context, s *session) error {
	for _, deviation := range s.Settings.DriverDeviations() {
		s.Deviate(deviation)
	}
	if s.Kept != nil {
		if done, err := p.takeOver(ctx, s); done || err != nil {
			return err
		}
	}
	canSwitch := s.Modem != nil || s.MMI.Can(mmi.Action(mmi.SwitchOn))
	if canSwitch {
		if err := s.switchHandset(ctx, false); err != nil {
			return err
		}
		s.SS.Forget(s.impu())
	}
	// A client that stays on may have gone on reporting since the last case.
	if _, registered := s.SS.Binding(s.impu()); canSwitch || registered {
		s.Inbox.Drain()
	}
	s.watchStartUp()
	if err := s.changeGroup(ctx, csc.GroupState{Chat: p.ChatGroup}); err != nil {
		return err
	}
	if err := s.startGNSS(ctx); err != nil {
		return err
	}
	if err := s.startCells(ctx, p.Neighbours); err != nil {
		return err
	}
	if s.Modem != nil {
		s.DeferOff(func(ctx context.Context) error { return s.switchHandset(ctx, false) })
	}
	s.watchModem()
	switchedOn := s.Clock.Now()
	if canSwitch {
		if err := s.switchHandset(ctx, true); err != nil {
			return err
		}
	}
	if s.Cells != nil {
		if err := s.awaitAttach(ctx, "the handset to attach"); err != nil {
			return err
		}
		s.Record.Measure("attach", s.Clock.Now().Sub(switchedOn))
	}
	if s.startUp.deadline = s.Clock.Now().Add(s.Settings.Timeouts.Preamble); p.UntilAttach {
		return nil
	}
	if err := s.register(ctx); err != nil {
		return err
	}
	return p.finish(ctx, s, switchedOn.Add(s.Settings.GNSS.FirstFix))
}

// finish is all that follows the location configuration.
func (p *preamble) finish(ctx context.Context, s *session, fixDue time.Time) error {
	configured := s.nextMark
	if p.TemporaryGroup && s.SS.Core == nil {
		s.Deviate("mcx.bootstrap=preshared: the SS does not announce temporary group T (5.3.22); the client must know it")
	} else if p.TemporaryGroup {
		if err := s.changeGroup(ctx, csc.GroupState{Chat: p.ChatGroup, Regrouped: true}); err != nil {
			return err
		}
	}
	if s.Cells != nil {
		if err := s.Cells.ReleaseRRC(ctx, s.serving); notDone(err) {
			s.Record.Notef("the RRC connection was not released: %v", err)
		} else if err != nil {
			return err
		}
	}
	if s.GNSS != nil {
		if _, err := s.Await(ctx, "the handset's first fix", fixDue, nil); err != nil {
			return err
		}
	}
	if p.PreEstablishedSession {
		for s.Inbox.Has(harmless(configured)) {
			s.Inbox.Take(harmless(configured))
		}
		if err := s.preEstablish(ctx); err != nil {
			return err
		}
	}
	return s.quietPreamble(configured)
}

func (s *session) awaitAttach(ctx context.Context, what string) error {
	limit := s.Settings.Timeouts.Attach
	s.Announce(what, s.Clock.Now().Add(limit))
	err := s.Cells.WaitAttach(ctx, s.serving, limit)
	if errors.Is(err, cells.ErrNotReached) {
		return engine.Inconclusive("the handset did not register in Cell %d within %v (timeouts.attach).%s Check the RF cable, cells.band, and usim.k and usim.opc",
			s.serving, limit, s.diagnose(ctx))
	}
	return err
}

// register waits for the registration and then configures location reporting (table 5.4.2.3-2).
// A client that cannot be switched keeps its registration from the last case, unless it makes a new one.
func (s *session) register(ctx context.Context) error {
	deadline := s.startUp.deadline
	for _, kept := s.SS.Binding(s.impu()); ; kept = false {
		var binding ss.Binding
		registered, err := s.Await(ctx, "REGISTER at "+s.SS.Addr().String(), deadline, func() (found bool) {
			binding, found = s.SS.Binding(s.impu())
			return found
		})
		if err != nil {
			return err
		}
		if !registered {
			return s.notRegistered(ctx)
		}
		if err := s.awaitAuthorisation(ctx, binding, kept); err != nil {
			return err
		}
		replaced := func() bool {
			now, _ := s.SS.Binding(s.impu())
			return !now.Since.Equal(binding.Since)
		}
		err = s.sendDefaultConfiguration(ctx, replaced)
		switch {
		case err == nil || ctx.Err() != nil || !s.Clock.Now().Before(deadline):
			return err
		case replaced():
		case kept && errors.Is(err, engine.ErrSilent):
			s.SS.Forget(s.impu())
		default:
			return err
		}
	}
}

// sendDefaultConfiguration takes the giveUp of transact.
func (s *session) sendDefaultConfiguration(ctx context.Context, giveUp func() bool) error {
	body := location.Body{Configuration: ss.DefaultConfiguration(s.service)}
	return s.sendLocation(ctx, ss.LocationMessage{Service: s.service, Body: body}, giveUp)
}

func (s *session) notRegistered(ctx context.Context) error {
	cause := s.SS.LastRefusal()
	for _, a := range s.Inbox.Drain() {
		cause = cmp.Or(cause, fmt.Sprintf("from %s came %s", a.Source.Addr, a))
	}
	if cause == "" {
		cause = fmt.Sprintf("nothing came.%s Check that the client has %s as its P-CSCF, and that its packets are routed to this PC", s.diagnose(ctx), s.SS.Addr())
	}
	return engine.Inconclusive("the client did not register as %s within %v (timeouts.preamble): %s", s.impu(), s.Settings.Timeouts.Preamble, cause)
}

// harmless is what a client may send before it has the new configuration: a de-registration or a report.
func harmless(configured time.Time) func(ss.Arrival) bool {
	return func(a ss.Arrival) bool { return a.Report != nil && !a.At.After(configured) || a.Method() == "REGISTER" }
}

func (s *session) quietPreamble(configured time.Time) error {
	for _, a := range s.Inbox.Drain() {
		if !harmless(configured)(a) {
			return engine.Unexpected("%s", a)
		}
	}
	s.nextMark = time.Time{}
	return nil
}
