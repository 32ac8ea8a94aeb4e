package scenarios

import (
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
	}
	if p.UntilAttach && s.SS.Core != nil {
		s.SS.Core.RenewTags() // so that a client that has kept its documents fetches them again
		if err := s.clearClient(ctx); err != nil {
			return err
		}
	}
	if canSwitch {
		s.SS.Forget(s.impu())
		s.Inbox.ForgetServed()
	}
	// A client that stays on may have gone on reporting since the last case.
	if _, s.startUp.wasRegistered = s.SS.Binding(s.impu()); canSwitch || s.startUp.wasRegistered {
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
		if err := s.quietPreamble(); err != nil {
			return err
		}
		if err := s.preEstablish(ctx); err != nil {
			return err
		}
	}
	s.remarkOnStartUp()
	return s.quietPreamble()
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
		if now, _ := s.SS.Binding(s.impu()); now.Since.Equal(binding.Since) { // it may have been renewed meanwhile
			binding = now
		}
		replaced := func() bool {
			now, _ := s.SS.Binding(s.impu())
			return !now.Renewed.Equal(binding.Renewed)
		}
		err = s.sendDefaultConfiguration(ctx, replaced)
		switch {
		case err == nil || ctx.Err() != nil || !s.Clock.Now().Before(deadline):
			return err
		case replaced():
		case kept && errors.Is(err, engine.ErrSilent):
			s.SS.Forget(s.impu())
		case s.mayHaveRestarted(binding):
			authorised := func() bool { return s.startUp.has(ss.Authorisation) }
			if again, _ := s.Await(ctx, "the service authorisation", deadline, authorised); !again {
				return err
			}
		default:
			return err
		}
	}
}

// mayHaveRestarted is true of a client that has renewed its registration with a new Call-ID, and has not been
// authorised since. The SS takes that for a refresh, so it may hold a CSK that the client has lost.
func (s *session) mayHaveRestarted(b ss.Binding) bool {
	return s.SS.Core != nil && b.Renewed.After(b.Since) && !s.startUp.has(ss.Authorisation)
}

// sendDefaultConfiguration takes the giveUp of transact.
func (s *session) sendDefaultConfiguration(ctx context.Context, giveUp func() bool) error {
	body := location.Body{Configuration: ss.DefaultConfiguration(s.service)}
	return s.sendLocation(ctx, ss.LocationMessage{Service: s.service, Body: body}, giveUp)
}

func (s *session) notRegistered(ctx context.Context) error {
	var cause string
	switch refusal := s.SS.LastRefusal(); {
	case len(s.startUp.refusals()) > 0:
		cause = s.startUp.standing()
	case refusal != "":
		cause = refusal
	case len(s.startUp.all()) > 0:
		cause = fmt.Sprintf("it has reached this PC over HTTP, but sent no REGISTER.%s Check that it has %s as its P-CSCF. %s",
			s.diagnose(ctx), s.SS.Addr(), s.startUp.standing())
	case s.Inbox.FindServed(func(v *ss.Served) bool { return v.Problem != nil && engine.MayExplain(v) }) != nil:
		return engine.Silent("the client did not register as %s within %v (timeouts.preamble)", s.impu(), s.Settings.Timeouts.Preamble)
	default:
		cause = fmt.Sprintf("nothing came.%s Check that the client has %s as its P-CSCF, and that its packets are routed to this PC", s.diagnose(ctx), s.SS.Addr())
	}
	return engine.Inconclusive("the client did not register as %s within %v (timeouts.preamble): %s", s.impu(), s.Settings.Timeouts.Preamble, cause)
}

// quietPreamble lets pass what has not stopped the client: a de-registration before it registered,
// and a message that the SS could not read or has refused.
func (s *session) quietPreamble() error {
	for _, a := range s.Inbox.Drain() {
		switch {
		case a.Method() == "REGISTER":
		case a.Problem != nil:
			s.Remark("the SS could not take %s", a)
		default:
			return engine.Unexpected(a, "")
		}
	}
	s.nextMark = time.Time{}
	return nil
}
