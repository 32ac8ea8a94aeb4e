package procedure

import (
	"slices"
	"time"

	"mcxbench/internal/engine"
)

// The interfaces by which the bench looks ahead, so that it does slow work before the timer that it would eat.
type (
	// SeesCells is a procedure whose outcome may depend on which cells are on.
	SeesCells interface{ SeesCells() }
	// StartsTimer is a procedure that starts a timer of the SS.
	StartsTimer interface{ StartsTimer() }
	// Waiting is a procedure that takes a time which the case gives, or sets one for a later step.
	Waiting interface{ AddWait(*Lead) }
	// MayStartCold is a procedure after which the handset may have to find its position anew.
	MayStartCold interface{ StartsCold() bool }
)

// Lead is the least time that some steps take.
type Lead struct {
	Time     time.Duration
	Expiries map[string]time.Duration // of the timers that they start
}

// Is reports whether a procedure has the interface I.
func Is[I any](p Procedure) bool {
	_, is := p.(I)
	return is
}

// BeginsCold reports whether a step makes the handset forget its fix.
func BeginsCold(p Procedure) bool {
	may, isConditional := p.(MayStartCold)
	return isConditional && may.StartsCold()
}

// Before does work between two steps. A timer that starts next counts from the end of that work, unless the last
// step ended with a message.
func (s *Session) Before(work func() error) error {
	err := work()
	if s.NextMark.IsZero() {
		s.Mark = s.Clock.Now()
	}
	return err
}

// UsesPosition reports whether a step moves the receiver, or needs the client to know where it is.
func UsesPosition(p Procedure) bool {
	demanding, hasNeeds := p.(Demanding)
	return hasNeeds && NeedsPosition(demanding.Needs())
}

// NeedsPosition is UsesPosition for the needs of a step or a case.
func NeedsPosition(needs []engine.Need) bool {
	return slices.ContainsFunc(needs, func(n engine.Need) bool {
		return n.What == NeedFixInHandset.What || n.What == NeedGNSS.What
	})
}

// Latest returns the last of some times.
func Latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }
