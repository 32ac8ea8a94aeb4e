package calls

import (
	"context"
	"errors"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/mmi"
	"mcxbench/internal/procedure"
	"mcxbench/internal/wire/tc"
)

// letGoWait is how long the postamble waits for the talk key to be released.
const letGoWait = 10 * time.Second

// talkKey is what the bench has done with the handset's talk key.
type talkKey struct{ down, releasedAtEnd bool }

// Perform is Session.Perform for a case's own step. It follows the talk key, which stays down across steps and is
// released when the case ends.
func Perform(ctx context.Context, s *procedure.Session, r mmi.Request) error {
	r = timePress(s, r)
	if !hasFloorControl(s) {
		return s.Perform(ctx, r)
	}
	if r.Name == mmi.ReleaseTalkKey {
		return releaseKey(ctx, s)
	}
	if mmi.AsksToTransmit(r.Name) {
		r.Text += "; keep the talk key down"
	}
	if mmi.AsksToTransmit(r.Name) || r.Name == mmi.PressTalkKey {
		holdKey(s) // first, since an action that fails may have pressed it
	}
	return s.Perform(ctx, r)
}

func holdKey(s *procedure.Session) {
	key := procedure.State[talkKey](s)
	key.down = true
	if key.releasedAtEnd {
		return
	}
	key.releasedAtEnd = true
	s.Defer(func(ctx context.Context) error {
		if !key.down {
			return nil
		}
		return letGo(ctx, s)
	})
}

func releaseKey(ctx context.Context, s *procedure.Session) error {
	r := mmi.Action(mmi.ReleaseTalkKey)
	var err error
	switch {
	case !current(s).mayLapse:
		err = s.Perform(ctx, r)
	case s.Inbox.Has(isControl(tc.FloorRelease)):
		s.Annotate("the client has released the floor already, as it does when T132 runs out")
		err = s.Act(ctx, r)
	default: // T132 may run out at any time, so nothing that comes now is unasked
		r.Seen = s.Inbox.Filled("")
		err = s.Act(ctx, r)
	}
	if err == nil {
		procedure.State[talkKey](s).down = false
	}
	return err
}

// pressAnew releases the key and presses it again.
func pressAnew(ctx context.Context, s *procedure.Session) error {
	if err := releaseKey(ctx, s); err != nil {
		return err
	}
	return Perform(ctx, s, mmi.Action(mmi.PressTalkKey))
}

// letGo releases the key in the postamble. That nobody answers is a warning, and changes no verdict.
func letGo(ctx context.Context, s *procedure.Session) error {
	r := mmi.Action(mmi.ReleaseTalkKey)
	if !s.UserCan(r) { // so the driver has no key that stays down
		return nil
	}
	limited, cancel := context.WithTimeout(ctx, letGoWait)
	defer cancel()
	err := s.Act(limited, r)
	if err == nil {
		return nil
	}
	s.Record.Warnf("the talk key may still be down: %v", err)
	if limited.Err() != nil || errors.Is(err, engine.ErrInconclusive) {
		return nil
	}
	return err
}
