package scenarios

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/userfile"
)

// timer is a timer of the SS.
type timer struct {
	name    string
	started time.Time
	length  time.Duration
}

func (t timer) expiry() time.Time { return t.started.Add(t.length) }

// running finds a timer that an earlier step started, and spells name as that step does.
func (e *earlier) running(name *string) (err error) {
	if len(e.timers) == 0 {
		return fmt.Errorf("timer %q is not running; start_timer must come first", *name)
	}
	*name, err = userfile.Choose("timer", *name, e.timers)
	return err
}

func (e *earlier) stop(name string) {
	e.timers = slices.DeleteFunc(e.timers, func(t string) bool { return strings.EqualFold(t, name) })
}

type startTimer struct {
	Name   string        `key:"name,required"`
	Length time.Duration `key:"length,required" min:"1ms"`
}

func (p *startTimer) describe() string { return fmt.Sprintf("Start %s = %v", p.Name, p.Length) }

func (p *startTimer) follow(e *earlier) error {
	e.stop(p.Name)
	e.timers = append(e.timers, p.Name)
	return nil
}

func (p *startTimer) run(_ context.Context, s *session) error {
	s.timers[p.Name], s.nextMark = timer{p.Name, s.mark, p.Length}, s.mark
	return nil
}

type stopTimer string

func (p *stopTimer) describe() string { return "Stop " + string(*p) }

func (p *stopTimer) follow(e *earlier) error {
	err := e.running((*string)(p))
	e.stop(string(*p))
	return err
}

func (p *stopTimer) run(_ context.Context, s *session) error {
	delete(s.timers, string(*p))
	s.nextMark = s.mark
	return nil
}

// timerExpires only waits. What comes meanwhile is judged by the next step, from its receive time.
type timerExpires string

func (p *timerExpires) describe() string { return string(*p) + " expires" }

func (p *timerExpires) follow(e *earlier) error { return e.running((*string)(p)) }

func (p *timerExpires) run(ctx context.Context, s *session) error {
	_, err := s.Await(ctx, string(*p), s.timers[string(*p)].expiry(), nil)
	return err
}

// period is the argument of a procedure that takes only a duration.
type period time.Duration

func (p *period) DecodeNode(n userfile.Node) error {
	if err := userfile.Decode(n, (*time.Duration)(p)); err != nil {
		return err
	}
	if *p <= 0 {
		return n.Errorf("the time must be over zero")
	}
	return nil
}

func (p period) String() string { return time.Duration(p).String() }

type wait struct{ period }

func (p *wait) describe() string { return "Wait " + p.String() }

func (p *wait) run(ctx context.Context, s *session) error {
	return s.pause(ctx, "the wait to end", time.Duration(p.period))
}

func (s *session) pause(ctx context.Context, what string, d time.Duration) error {
	_, err := s.Await(ctx, what, s.Clock.Now().Add(d), nil)
	return err
}

type expectSilence struct{ period }

func (p *expectSilence) describe() string { return "No message comes for " + p.String() }

func (p *expectSilence) checks() {}

func (p *expectSilence) run(ctx context.Context, s *session) error {
	start := s.Clock.Now()
	came, err := s.Await(ctx, "the silence to end", start.Add(time.Duration(p.period)), s.anyWaiting)
	if err != nil || !came {
		return err
	}
	a, _ := s.Inbox.Take(engine.Any)
	return engine.Unexpected(a, " after %s, want no message for %v", seconds(max(a.At.Sub(start), 0)), p)
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.1f s", d.Seconds()) }
