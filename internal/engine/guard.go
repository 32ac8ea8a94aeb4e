package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

const (
	// postambleLimit is apart from timeouts.case, so that a short guard cannot leave RF on.
	postambleLimit = 10 * time.Minute
	// grace is how long a step may take to notice that it must end.
	grace = 30 * time.Second
)

// Halt is the cause of a context's end that gives the running case the verdict error. Any other is an interruption.
type Halt struct{ Reason string }

func (h *Halt) Error() string { return h.Reason }

var errStuck = errors.New("the step did not stop when told to")

// guard ends a context at the limit, on the bench's clock and also on the wall: a clock that skips stands
// still while a step hangs.
func (a *Attempt) guard(ctx context.Context, limit time.Duration, reason string) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	halt := func() { cancel(&Halt{reason}) }
	onBench, onWall := a.Clock.AfterFunc(limit, halt), time.AfterFunc(limit, halt)
	return ctx, func() {
		onBench.Stop()
		onWall.Stop()
		cancel(nil)
	}
}

// contain keeps a step that panics or never returns from taking the run with it.
func (a *Attempt) contain(ctx context.Context, run func(context.Context) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				a.Record.Notef("%s", debug.Stack())
				done <- fmt.Errorf("a bug in mcxbench: %v", cause)
			}
		}()
		done <- run(ctx)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
		a.ending.Stuck = true
		return errStuck
	}
}
