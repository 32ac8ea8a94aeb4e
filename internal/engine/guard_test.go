package engine

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

func TestAStepThatGoesWrongIsAnErrorAndRFGoesOff(t *testing.T) {
	for name, c := range map[string]struct {
		step   func(ctx context.Context, testOver <-chan struct{}) error
		reason string
		stuck  bool
	}{
		"waits":  {func(ctx context.Context, _ <-chan struct{}) error { <-ctx.Done(); return Silent("nothing came") }, "step 1: the case did not end within 1h0m0s (timeouts.case)", false},
		"hangs":  {func(_ context.Context, testOver <-chan struct{}) error { <-testOver; return nil }, "timeouts.case", true},
		"panics": {func(context.Context, <-chan struct{}) error { panic("oops") }, "a bug in mcxbench: oops", false},
	} {
		synctest.Test(t, func(t *testing.T) {
			s, _, err := settings.Load(settings.Sources{})
			testenv.Check(t, err)
			skipping, off := clock.NewSkipping(time.Now()), false
			rig := &Rig{Settings: s, Clock: skipping, Record: record.New(skipping), Inbox: NewInbox("")}
			nothing := func(context.Context) error { return nil }
			end := Run(t.Context(), rig, &Case{Purposes: []int{1}, Steps: func(a *Attempt) []Step {
				a.Defer(func(ctx context.Context) error { off = ctx.Err() == nil; return nil })
				return []Step{{Label: Preamble, Run: nothing}, {Label: "1", Purposes: []int{1}, Run: func(ctx context.Context) error { return c.step(ctx, t.Context().Done()) }}}
			}}, Turn{Open: nothing})
			if testenv.Contains(t, end.Reason, c.reason); end.Verdict != record.Error || end.Purposes[1] != record.Error || end.Stuck != c.stuck || end.Unfinished || !off {
				t.Errorf("%s: got %+v; RF off: %v", name, end, off)
			}
		})
	}
}
