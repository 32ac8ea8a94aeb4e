package scenarios

import (
	"context"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// progressWait is Timer_1 of TS 36.579-1 table 5.3.5.3-1.
const progressWait = 5 * time.Second

// ctCall is procedure 5.3.4 of TS 36.579-1, or 5.3.5 with manual commencement.
type ctCall struct{ callKind }

func (p *ctCall) describe() string {
	return "The SS sets up " + p.words() + map[bool]string{false: " (5.3.4)", true: " (5.3.5)"}[p.Manual]
}

func (p *ctCall) needs() []engine.Need {
	if p.Manual {
		return []engine.Need{needUser(mmi.Action(mmi.AcceptCall))}
	}
	return nil
}

func (p *ctCall) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	c, err := s.openCall(ctx, p.kind())
	if err != nil {
		return err
	}
	s.call = &call{Call: c}
	if !p.Manual {
		return s.invite(ctx, p.Priority, "call_setup")
	}
	sentAt, err := c.Invite(p.Priority, true)
	if err != nil {
		return unsent(err)
	}
	if err := s.progress(ctx, sentAt); err != nil {
		return err
	}
	if err := s.check(ctx, mmi.Check(mmi.ShowsIncomingCall)); err != nil {
		return err
	}
	for s.Inbox.Has(isProvisional) {
		a, _ := s.Inbox.Take(isProvisional)
		if err := s.takeUnlisted(ctx, a); err != nil {
			return err
		}
	}
	if err := s.perform(ctx, mmi.Action(mmi.AcceptCall)); err != nil {
		return err
	}
	return s.expectAnswer(ctx)
}

// progress takes the 183, if one comes in time.
func (s *session) progress(ctx context.Context, invited time.Time) error {
	for {
		if came, err := s.Await(ctx, "a 183, if any", invited.Add(progressWait), func() bool { return s.Inbox.Has(sipLane) }); !came {
			return err
		}
		a, err := s.expect(ctx, "183 or nothing until the user answers", sipLane, isProvisional)
		if err != nil {
			return err
		}
		if a.Response.Status != 183 {
			if err := s.takeUnlisted(ctx, a); err != nil {
				return err
			}
			continue
		}
		if err := checkProgress(a); err != nil {
			return err
		}
		return s.prack(ctx, a)
	}
}

func isProvisional(a ss.Arrival) bool {
	return a.Response != nil && a.Response.Status < 200 && a.Problem == nil
}

// takeUnlisted serves a provisional response that the procedure has no row for.
func (s *session) takeUnlisted(ctx context.Context, a ss.Arrival) error {
	s.Remark("the client sends a %d to the INVITE, which RFC 3261 13.3.1.1 allows", a.Response.Status)
	return s.prack(ctx, a)
}

func (s *session) prack(ctx context.Context, a ss.Arrival) error {
	if !a.Response.Lists("Require", "100rel") {
		return nil
	}
	return s.transact(ctx, "sip_response", func(f func(sipstack.Response)) (*sipstack.Outgoing, error) { return s.call.Prack(a, f) }, nil)
}

func (s *session) invite(ctx context.Context, priority mc.Priority, timing string) error {
	sentAt, err := s.call.Invite(priority, false)
	if err != nil {
		return unsent(err)
	}
	if err := s.expectAnswer(ctx); err != nil {
		return err
	}
	s.Record.Measure(timing, s.nextMark.Sub(sentAt))
	return nil
}

func (s *session) expectAnswer(ctx context.Context) error {
	for {
		a, err := s.expect(ctx, "200 to the INVITE", sipLane, func(a ss.Arrival) bool { return a.Response != nil })
		if err != nil {
			return err
		}
		if !isProvisional(a) {
			return s.checkAnswer(a)
		}
		if err := s.takeUnlisted(ctx, a); err != nil {
			return err
		}
	}
}

// ctModify is procedure 5.3.4 with a re-INVITE.
type ctModify struct{ modification }

func (p *ctModify) describe() string { return "The SS " + p.words() + " (5.3.4)" }

func (p *ctModify) run(ctx context.Context, s *session) error {
	if err := s.Inbox.Quiet(); err != nil {
		return err
	}
	return s.invite(ctx, p.Priority, p.timing())
}
