package influx

import (
	"context"
	"slices"
	"strings"

	"mcxbench/internal/settings"
)

// emptyWrite is what early releases of version 2, and version 3, say once they have let such a write in.
var emptyWrite = []string{"writing requires points", "incoming write was empty"}

// Probe tries the address, the token and the bucket with a write that holds no point.
func Probe(ctx context.Context, to settings.Influx) error {
	store := newStore(to)
	defer store.close()
	final, err := store.write(ctx, "# mcxbench doctor")
	if final && slices.ContainsFunc(emptyWrite, func(words string) bool { return strings.Contains(err.Error(), words) }) {
		return nil
	}
	return err
}
