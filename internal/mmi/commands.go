package mmi

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/userfile"
)

// ByAction holds a lab's command for each action that it has one for.
type ByAction[T any] map[Name]T

// DecodeNode implements userfile.Decoder.
func (b *ByAction[T]) DecodeNode(n userfile.Node) error {
	return userfile.DecodeMap(n, Sorted(Actions), b)
}

// Schema implements userfile.Describer.
func (ByAction[T]) Schema() *userfile.Schema {
	return userfile.Mapping(Sorted(Actions), userfile.SchemaOf[T]())
}

// ByCheck is ByAction for the checks.
type ByCheck[T any] map[Name]T

// DecodeNode implements userfile.Decoder.
func (b *ByCheck[T]) DecodeNode(n userfile.Node) error {
	return userfile.DecodeMap(n, Sorted(Checks), b)
}

// Schema implements userfile.Describer.
func (ByCheck[T]) Schema() *userfile.Schema {
	return userfile.Mapping(Sorted(Checks), userfile.SchemaOf[T]())
}

// Sorted returns the names of Actions or Checks.
func Sorted(names map[Name]string) []Name { return slices.Sorted(maps.Keys(names)) }

// Missing is the error for a request that has no command under a key of the bench file, or in a file.
func Missing(key string, r Request) error {
	if r.Name == "" {
		return fmt.Errorf("%w: only a person can follow a case's own words", ErrCannot)
	}
	return fmt.Errorf("%w: %s has no %s", ErrCannot, key, r.Name)
}

// Looks is how often a screen that cannot be read is tried.
const Looks = 3

const lookEvery = 500 * time.Millisecond

// Patience is how long a check is repeated while it says no, since a screen follows the network late.
type Patience struct {
	Clock clock.Clock
	For   time.Duration
}

// KeepLooking repeats look until it says yes or fails, or the patience ends.
func (p Patience) KeepLooking(ctx context.Context, look func() (bool, error)) (bool, error) {
	for deadline := p.Clock.Now().Add(p.For); ; {
		last := !p.Clock.Now().Before(deadline)
		if yes, err := look(); yes || err != nil || last {
			return yes, err
		}
		if err := p.Clock.Sleep(ctx, lookEvery); err != nil {
			return false, err
		}
	}
}
