package startup

import (
	"context"
	"errors"
	"fmt"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/calls"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/procedure/reporting"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// Preamble is procedure 5.4.2 of TS 36.579-1: from switched off to registered, configured and idle on Cell 1.
type Preamble struct {
	// Neighbours are on beside Cell 1, where the bench has room for them.
	Neighbours []int `key:"neighbours"`
	// PreEstablishedSession and TemporaryGroup add procedures 5.3.3 and 5.3.22.
	PreEstablishedSession bool `key:"pre_established_session"`
	TemporaryGroup        bool `key:"temporary_group"`
	// ChatGroup makes group A's document that of a chat group.
	ChatGroup bool `key:"chat_group"`
	// MultiTalkerGroup lets two users of group A talk at once.
	MultiTalkerGroup bool `key:"multi_talker_group"`
	// ManualAnswer takes automatic commencement out of the user profile.
	ManualAnswer bool `key:"manual_answer"`
	// UntilAttach leaves all that follows the attach to the steps.
	UntilAttach bool `key:"until_attach"`
}

// Follow implements procedure.Ordered.
func (p *Preamble) Follow(o *procedure.Outline) error {
	o.UntilAttach, o.HoldsSession = p.UntilAttach, p.PreEstablishedSession
	if p.MultiTalkerGroup && o.Service != mc.MCPTT {
		return errors.New("multi_talker_group is for service mcptt")
	}
	return nil
}

func (p *Preamble) group(regrouped bool) csc.GroupState {
	return csc.GroupState{Chat: p.ChatGroup, MultiTalker: p.MultiTalkerGroup, Regrouped: regrouped}
}

// Validate implements userfile.Validator.
func (p *Preamble) Validate() error {
	if p.UntilAttach && (p.PreEstablishedSession || p.TemporaryGroup) {
		return errors.New("until_attach leaves no room for a pre-established session or a temporary group")
	}
	return radio.CheckCells(1, p.Neighbours)
}

// Describe implements procedure.Procedure.
func (p *Preamble) Describe() string {
	if p.UntilAttach {
		return "Switch on and attach"
	}
	text := "Switch on; attach, register, be authorised and take the default location configuration"
	if p.ManualAnswer {
		text += "; the user profile forbids automatic commencement"
	}
	if p.PreEstablishedSession {
		text += "; set up a pre-established session (5.3.3)"
	}
	if p.TemporaryGroup {
		text += "; announce temporary group T (5.3.22)"
	}
	return text
}

// Leaves implements procedure.Procedure.
func (p *Preamble) Leaves(c *procedure.Postconditions) {
	switch {
	case p.UntilAttach:
		c.Lasting = "a start-up that may not be complete"
	case p.PreEstablishedSession:
		c.Lasting = "a pre-established session"
	case p.TemporaryGroup:
		c.Lasting = "a temporary group"
	case p.ManualAnswer:
		c.Lasting = "a user profile that is not the default"
	}
}

// Needs implements procedure.Demanding.
func (p *Preamble) Needs() []engine.Need {
	return []engine.Need{{What: procedure.NeedCellInHandset.What, Met: func(r *engine.Rig) bool { return !procedure.NeedCells.Met(r) || procedure.NeedCellInHandset.Met(r) }}}
}

// Run implements procedure.Procedure.
func (p *Preamble) Run(ctx context.Context, s *procedure.Session) error {
	for _, deviation := range s.Settings.DriverDeviations() {
		s.Deviate(deviation)
	}
	if s.Kept != nil {
		if done, err := p.takeOver(ctx, s); done || err != nil {
			return err
		}
	}
	if err := beginSwitchedOff(ctx, s, p.UntilAttach); err != nil {
		return err
	}
	if err := changeProfile(ctx, s, p.ManualAnswer); err != nil {
		return err
	}
	if err := changeGroup(ctx, s, p.group(false)); err != nil {
		return err
	}
	if err := p.startAir(ctx, s); err != nil {
		return err
	}
	switchedOn := s.Clock.Now()
	if s.Cells != nil {
		if err := radio.AwaitAttach(ctx, s, "the handset to attach"); err != nil {
			return err
		}
		s.Record.Measure("attach", s.Clock.Now().Sub(switchedOn))
	}
	if stateOf(s).deadline = s.Clock.Now().Add(s.Settings.Timeouts.Preamble); p.UntilAttach {
		return nil
	}
	if err := register(ctx, s); err != nil {
		return err
	}
	return p.finish(ctx, s)
}

// finish is all that follows the location configuration.
func (p *Preamble) finish(ctx context.Context, s *procedure.Session) error {
	if p.TemporaryGroup && s.SS.Core == nil {
		s.Deviate("mcx.bootstrap=preshared: the SS does not announce temporary group T (5.3.22); the client must know it")
	} else if p.TemporaryGroup {
		if err := changeGroup(ctx, s, p.group(true)); err != nil {
			return err
		}
	}
	if s.Cells != nil {
		if err := radio.ReleaseRRC(ctx, s); radio.NotDone(err) {
			s.Record.Notef("the RRC connection was not released: %v", err)
		} else if err != nil {
			return err
		}
	}
	if err := GetReady(ctx, s); err != nil {
		return err
	}
	if len(p.Neighbours) > 0 {
		if err := radio.AwaitNeighbours(ctx, s); err != nil {
			return err
		}
	}
	if p.PreEstablishedSession {
		if err := quietPreamble(s); err != nil {
			return err
		}
		if err := calls.PreEstablish(ctx, s); err != nil {
			return err
		}
	}
	if err := remarkOnStartUp(s); err != nil {
		return err
	}
	return quietPreamble(s)
}

// register waits for the registration and then configures location reporting (table 5.4.2.3-2).
// A client that cannot be switched keeps its registration from the last case, unless it makes a new one.
func register(ctx context.Context, s *procedure.Session) error {
	deadline := stateOf(s).deadline
	for _, kept := s.SS.Binding(s.IMPU()); ; kept = false {
		var binding ss.Binding
		registered, err := s.Await(ctx, "REGISTER at "+s.SS.Addr().String(), deadline, func() (found bool) {
			binding, found = s.SS.Binding(s.IMPU())
			return found
		})
		if err != nil {
			return err
		}
		if !registered {
			return notRegistered(ctx, s)
		}
		if err := awaitAuthorisation(ctx, s, binding, kept); err != nil {
			return err
		}
		if now, _ := s.SS.Binding(s.IMPU()); now.Since.Equal(binding.Since) { // it may have been renewed meanwhile
			binding = now
		}
		replaced := func() bool {
			now, _ := s.SS.Binding(s.IMPU())
			return !now.Renewed.Equal(binding.Renewed)
		}
		err = reporting.SendDefaultConfiguration(ctx, s, replaced)
		switch {
		case err == nil || ctx.Err() != nil || !s.Clock.Now().Before(deadline):
			return err
		case replaced():
		case kept && errors.Is(err, engine.ErrSilent):
			s.SS.Forget(s.IMPU())
		case mayHaveRestarted(s, binding):
			authorised := func() bool { return stateOf(s).has(ss.Authorisation) }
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
func mayHaveRestarted(s *procedure.Session, b ss.Binding) bool {
	return s.SS.Core != nil && b.Renewed.After(b.Since) && !stateOf(s).has(ss.Authorisation)
}

func notRegistered(ctx context.Context, s *procedure.Session) error {
	var cause string
	switch refusal := s.SS.LastRefusal(); {
	case len(stateOf(s).refusals()) > 0:
		cause = stateOf(s).standing()
	case refusal != "":
		cause = refusal
	case len(stateOf(s).all()) > 0:
		cause = fmt.Sprintf("it has reached this PC over HTTP, but sent no REGISTER.%s Check that it has %s as its P-CSCF. %s",
			radio.Diagnose(ctx, s), s.SS.Addr(), stateOf(s).standing())
	case s.Inbox.FindServed(func(v *ss.Served) bool { return v.Problem != nil && engine.MayExplain(v) }) != nil:
		return engine.Silent("the client did not register as %s within %v (timeouts.preamble)", s.IMPU(), s.Settings.Timeouts.Preamble)
	default:
		cause = fmt.Sprintf("nothing came.%s Check that the client has %s as its P-CSCF, and that its packets are routed to this PC", radio.Diagnose(ctx, s), s.SS.Addr())
	}
	return engine.Inconclusive("the client did not register as %s within %v (timeouts.preamble): %s", s.IMPU(), s.Settings.Timeouts.Preamble, cause)
}

// quietPreamble lets pass what has not stopped the client: a de-registration before it registered,
// and a message that the SS could not read or has refused.
func quietPreamble(s *procedure.Session) error {
	for _, a := range s.Inbox.Drain() {
		switch {
		case a.Method() == "REGISTER":
		case a.Problem != nil:
			s.Remark("the SS could not take %s", a)
		default:
			return engine.Unasked(a, "")
		}
	}
	s.NextMark = time.Time{}
	return nil
}
