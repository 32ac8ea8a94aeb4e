package instruments

import (
	"context"
	"errors"
	"os"
	"time"

	"mcxbench/internal/clock"
)

// Some instruments take one connection at a time, and turn the next away for a moment after it has ended.
const (
	firstRest = time.Second     // the last connection may have been another program's
	laterRest = 5 * time.Second // after one of this session's that worked
	restPause = 100 * time.Millisecond
)

func (s *Session) allowRest(d time.Duration) { s.restUntil = time.Now().Add(min(d, s.options.Timeout)) }

// turnedAway is true where the host refused or ended a connection, and false of a time-out or an unknown name.
func turnedAway(err error) bool {
	_, fromSystem := errors.AsType[*os.SyscallError](err)
	return fromSystem || errors.Is(err, errDropped)
}

// whileResting tries again, with growing pauses, until the instrument has had its rest.
func (s *Session) whileResting(ctx context.Context, passing func(error) bool, try func() error) error {
	for pause := restPause; ; pause *= 2 {
		err := try()
		left := time.Until(s.restUntil)
		if err == nil || !passing(err) || left <= 0 {
			return err
		}
		if err := (clock.Wall{}).Sleep(ctx, min(pause, left)); err != nil {
			return err
		}
	}
}
