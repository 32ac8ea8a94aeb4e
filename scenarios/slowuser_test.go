package scenarios

import (
	"context"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

// slowUser is the virtual user, who first takes 15 s to walk to the handset.
type slowUser struct {
	mmi.Driver
	clock clock.Clock
	lag   time.Duration // of the handset, after its user has acted
}

func (u slowUser) walk(ctx context.Context) { _ = u.clock.Sleep(ctx, 15*time.Second) }

func (u slowUser) Act(ctx context.Context, r mmi.Request) error {
	u.walk(ctx)
	r.Seen = nil
	u.clock.AfterFunc(u.lag, func() { _ = u.Driver.Act(ctx, r) })
	return nil
}

func (u slowUser) Check(ctx context.Context, r mmi.Request) (bool, error) {
	u.walk(ctx)
	return u.Driver.Check(ctx, r)
}

func withSlowUser(c *Case, lag time.Duration) *engine.Case {
	script := *c.Script()
	steps := script.Steps
	script.Steps = func(a *engine.Attempt) []engine.Step {
		list := steps(a)
		preamble := list[0].Run
		list[0].Run = func(ctx context.Context) error {
			err := preamble(ctx)
			a.MMI = slowUser{a.MMI, a.Clock, lag}
			return err
		}
		return list
	}
	return &script
}

func TestTheUsersTimeIsNotHeldAgainstTheHandset(t *testing.T) {
	const within = "{purposes: 1, ct_call: {manual: true, within: 2s}}, {purposes: 1, media_notification: {within: 2s}}"
	const timed = "{start_timer: {name: t_Answer, length: 25s}}, {purposes: 1, ct_call: {manual: true, before: t_Answer}}"
	for _, c := range []struct {
		steps   string
		lag     time.Duration
		verdict record.Verdict
		reason  string
	}{
		{within, time.Second, record.Pass, ""},
		{within, 3 * time.Second, record.Fail, "no 200 to the INVITE came within 2s"},
		{timed, time.Second, record.Inconc, "the user took 30.0 s of t_Answer"},
		{timed, 25 * time.Second, record.Fail, "too late"},
	} {
		file := testenv.File(t, "a.yaml", "{id: a, title: t, service: mcvideo, purposes: {1: p}, steps: ["+c.steps+"]}")
		sets := []string{"mcx.bootstrap=preshared", "media.hold=100ms"}
		ends, err := runner.Rehearse(t.Context(), runner.Rehearsal{Sets: sets}, withSlowUser(selected(t, file)[0], c.lag))
		testenv.Check(t, err)
		if testenv.Contains(t, ends[0].Reason, c.reason); ends[0].Verdict != c.verdict {
			t.Errorf("%s, %s: got %s: %s", c.steps, c.lag, ends[0].Verdict, ends[0].Reason)
		}
	}
}
