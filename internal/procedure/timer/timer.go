package timer

import (
	"context"
	"fmt"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
)

type startTimer struct {
	procedure.LeavesNothing
	Name   string        `key:"name,required"`
	Length time.Duration `key:"length,required" min:"1ms"`
}

func (p *startTimer) Describe() string { return fmt.Sprintf("Start %s = %v", p.Name, p.Length) }

func (p *startTimer) StartsTimer() {}

// AddWait counts from the first step, since a timer may start with a message that came during an earlier wait.
func (p *startTimer) AddWait(l *procedure.Lead) { l.Expiries[p.Name] = p.Length }

func (p *startTimer) Follow(o *procedure.Outline) error {
	o.Stop(p.Name)
	o.Timers = append(o.Timers, p.Name)
	return nil
}

func (p *startTimer) Run(_ context.Context, s *procedure.Session) error {
	s.Timers[p.Name], s.NextMark = procedure.Timer{Name: p.Name, Started: s.Mark, Length: p.Length}, s.Mark
	return nil
}

type stopTimer string

func (p *stopTimer) Describe() string { return "Stop " + string(*p) }

func (p *stopTimer) Follow(o *procedure.Outline) error {
	err := o.Running((*string)(p))
	o.Stop(string(*p))
	return err
}

func (p *stopTimer) Leaves(*procedure.Postconditions) {}

func (p *stopTimer) Run(_ context.Context, s *procedure.Session) error {
	delete(s.Timers, string(*p))
	s.NextMark = s.Mark
	return nil
}

// timerExpires only waits. What comes meanwhile is judged by the next step, from its receive time.
type timerExpires string

func (p *timerExpires) Describe() string { return string(*p) + " expires" }

func (p *timerExpires) Follow(o *procedure.Outline) error { return o.Running((*string)(p)) }

func (p *timerExpires) AddWait(l *procedure.Lead) { l.Time = max(l.Time, l.Expiries[string(*p)]) }

func (p *timerExpires) Leaves(*procedure.Postconditions) {}

func (p *timerExpires) Run(ctx context.Context, s *procedure.Session) error {
	_, err := s.Await(ctx, string(*p), s.Timers[string(*p)].Expiry(), nil)
	return err
}

type wait struct {
	procedure.LeavesNothing
	procedure.Period
}

func (p *wait) Describe() string { return "Wait " + p.String() }

func (p *wait) AddWait(l *procedure.Lead) { l.Time += time.Duration(p.Period) }

func (p *wait) Run(ctx context.Context, s *procedure.Session) error {
	_, err := s.Await(ctx, "the wait to end", s.WaitFrom.Add(time.Duration(p.Period)), nil)
	return err
}

type expectSilence struct {
	procedure.LeavesNothing
	procedure.Period
}

func (p *expectSilence) Describe() string { return "No message comes for " + p.String() }

func (p *expectSilence) Checks() {}

func (p *expectSilence) SeesCells() {}

func (p *expectSilence) AddWait(l *procedure.Lead) { l.Time += time.Duration(p.Period) }

func (p *expectSilence) Run(ctx context.Context, s *procedure.Session) error {
	defer s.Spend(engine.OnPrescribed)()
	start := s.Clock.Now()
	for {
		came, err := s.Await(ctx, "the silence to end", start.Add(time.Duration(p.Period)), s.AnyWaiting)
		if err != nil {
			return err
		}
		if !came {
			return s.Record.HeldUp(start) // a bench that was away may have missed a message
		}
		a, _ := s.Inbox.Take(engine.Any)
		when := fmt.Sprintf("after %s of a silence of %v", procedure.Seconds(max(a.At.Sub(start), 0)), p.Period)
		if err := s.GoOn(engine.Unasked(a, when)); err != nil {
			return err
		}
	}
}
