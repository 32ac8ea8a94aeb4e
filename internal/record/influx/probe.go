package influx

import (
	"context"
	"strings"

	"mcxbench/internal/settings"
)

// Probe tries the address, the token and the bucket with a write that holds no point.
func Probe(ctx context.Context, to settings.Influx) error {
	store := newStore(to)
	defer store.client.Close()
	final, err := store.write(ctx, "# mcxbench doctor")
	if final && strings.Contains(err.Error(), "points") { // some versions let it in, and then complain that it is empty
		return nil
	}
	return err
}
