package calls

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// progressWait is Timer_1 of TS 36.579-1 table 5.3.5.3-1.
const progressWait = 5 * time.Second

// ctCall is procedure 5.3.4 of TS 36.579-1, or with manual commencement 5.3.5 for a group and 5.3.6 for one user.
type ctCall struct {
	callKind
	WithoutControl bool `key:"without_control"`
	SDPAlone       bool `key:"sdp_alone"`
}

func (p *ctCall) Follow(o *procedure.Outline) error {
	if (p.WithoutControl || p.SDPAlone) && !p.isPrivate() {
		return errors.New("without_control and sdp_alone are for a private call")
	}
	return p.callKind.Follow(o)
}

func (p *ctCall) Describe() string {
	text := "The SS sets up " + p.words()
	if p.WithoutControl {
		text += ", with no control stream"
	}
	switch {
	case p.Manual && p.isPrivate():
		return text + " (5.3.6)"
	case p.Manual:
		return text + " (5.3.5)"
	}
	return text + " (5.3.4)"
}

func (p *ctCall) Needs() []engine.Need {
	if p.Manual {
		return append(p.callKind.Needs(), procedure.NeedUser(mmi.Action(mmi.AcceptCall)))
	}
	return p.callKind.Needs()
}

func (p *ctCall) Leaves(c *procedure.Postconditions) { c.ChangePriority(p.Priority, false) }

func (p *ctCall) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	kind := p.kind()
	kind.WithoutControl = p.WithoutControl
	c, err := openCall(ctx, s, kind)
	if err != nil {
		return err
	}
	*current(s) = call{Call: c, terminating: true, sdpAlone: p.SDPAlone}
	if p.Manual {
		err = p.inviteManually(ctx, s)
	} else {
		err = invite(ctx, s, p.Priority, "call_setup", "invite_to_answer")
	}
	if err != nil {
		return err
	}
	return holdDuplex(ctx, s)
}

func (p *ctCall) inviteManually(ctx context.Context, s *procedure.Session) error {
	sentAt, err := current(s).Invite(p.Priority, true)
	if err != nil {
		return procedure.Unsent(err)
	}
	if p.isPrivate() {
		err = expectRinging(ctx, s)
	} else {
		err = progress(ctx, s, sentAt)
	}
	if err != nil {
		return err
	}
	if err := s.AskCheck(ctx, mmi.Check(mmi.ShowsIncomingCall)); err != nil {
		return err
	}
	for s.Inbox.Has(isProvisional) {
		a, _ := s.Inbox.Take(isProvisional)
		if err := takeUnlisted(ctx, s, a); err != nil {
			return err
		}
	}
	if err := s.Perform(ctx, mmi.Action(mmi.AcceptCall)); err != nil {
		return err
	}
	return expectAnswer(ctx, s)
}

// progress takes the 183, if one comes in time.
func progress(ctx context.Context, s *procedure.Session, invited time.Time) error {
	var nextRSeq []string
	waiting := func() bool { return s.Inbox.Has(procedure.SIPLane) }
	for {
		came, err := s.Await(ctx, "a 183, if any", invited.Add(progressWait), waiting)
		if !came {
			return err
		}
		a, _ := s.Inbox.Take(procedure.SIPLane)
		if !isProvisional(a) {
			return engine.Unexpected(a, "183 or nothing until the user answers")
		}
		if a.Response.Status != 183 {
			if err := takeUnlisted(ctx, s, a); err != nil {
				return err
			}
			nextRSeq = rseqAfter(a, nextRSeq)
			continue
		}
		m := s.SIPMessage(a, defaults.SessionProgress(s.Service))
		m.Facts = m.Facts.Set(defaults.NextRSeq, nextRSeq...)
		if err := s.Judge(m); err != nil {
			return err
		}
		return prack(ctx, s, a)
	}
}

func isProvisional(a ss.Arrival) bool {
	return a.Response != nil && a.Response.Status < 200
}

// takeUnlisted serves a provisional response that the procedure has no row for.
func takeUnlisted(ctx context.Context, s *procedure.Session, a ss.Arrival) error {
	if a.Problem != nil {
		return engine.Unasked(a, "")
	}
	s.Remark("the client sends a %d to the INVITE, which RFC 3261 13.3.1.1 allows", a.Response.Status)
	return prack(ctx, s, a)
}

func prack(ctx context.Context, s *procedure.Session, a ss.Arrival) error {
	if !a.Response.Lists("Require", "100rel") {
		return nil
	}
	send := func(f func(sipstack.Response)) (*sipstack.Outgoing, error) { return current(s).Prack(a, f) }
	return s.Transact(ctx, procedure.Request{Send: send, Aside: true})
}

func invite(ctx context.Context, s *procedure.Session, priority mc.Priority, timings ...string) error {
	sentAt, err := current(s).Invite(priority, false)
	if err != nil {
		return procedure.Unsent(err)
	}
	if err := expectAnswer(ctx, s); err != nil {
		return err
	}
	for _, name := range timings {
		s.Record.Measure(name, s.NextMark.Sub(sentAt))
	}
	return nil
}

func expectAnswer(ctx context.Context, s *procedure.Session) error {
	a, err := s.Expect(ctx, procedure.Expected{
		What: "200 to the INVITE", Lane: procedure.SIPLane, Fits: func(a ss.Arrival) bool { return a.Response != nil },
		Meanwhile: func(ctx context.Context, a ss.Arrival) (bool, error) {
			if !isProvisional(a) {
				return false, nil
			}
			return true, takeUnlisted(ctx, s, a)
		},
	})
	if err != nil {
		return err
	}
	m := s.SIPMessage(a, defaults.OK(s.Service), defaults.InviteRsp, defaults.SDPAnswer)
	m.Facts = withPrivate(withSDP(m.Facts, a), s.Service, current(s).Kind()).WithIf(current(s).sdpAlone, defaults.SDPAlone)
	if err := s.Judge(m); err != nil || a.Response.Status < 300 {
		return err
	}
	return engine.Inconclusive("there is no call to go on with")
}

// ctModify is procedure 5.3.4 with a re-INVITE.
type ctModify struct {
	modification
	// CancelAlert adds a false alert-ind to the cancellation of an emergency (TS 36.579-6 table 6.1.1.2.3.3-11A).
	CancelAlert bool `key:"cancel_alert"`
}

func (p *ctModify) Validate() error {
	if p.CancelAlert && p.Priority != mc.Normal {
		return errors.New("cancel_alert goes with priority normal")
	}
	return nil
}

func (p *ctModify) Describe() string {
	if p.CancelAlert {
		return "The SS " + p.words() + ", and cancels the alert (5.3.4)"
	}
	return "The SS " + p.words() + " (5.3.4)"
}

func (p *ctModify) Leaves(c *procedure.Postconditions) { c.ChangePriority(p.Priority, false) }

func (p *ctModify) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	if p.CancelAlert {
		current(s).CancelAlertNext()
	}
	return invite(ctx, s, p.Priority, p.timing())
}
