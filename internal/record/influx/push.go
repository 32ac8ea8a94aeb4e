package influx

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
)

// A push waits out a Retry-After of up to maxPushRest, up to maxPushRests times for one attempt.
const (
	maxPushRest  = time.Minute
	maxPushRests = 3
)

// Push sends the points of a run folder, from its journal, and returns how many. They are those that
// this store is known to lack; if it lacks none, all of them, which changes nothing that it still has.
func Push(ctx context.Context, dir string, to settings.Influx) (points int, err error) {
	if to.URL == "" {
		return 0, errors.New("no store is named; set influx.url and influx.bucket")
	}
	store, spool := newStore(to), spool{dir}
	defer store.close()
	defer spool.tidy()
	sent := spool.sent(store.name())
	if points, err = push(ctx, store, spool, sent); points == 0 && err == nil && sent > 0 {
		return push(ctx, store, spool, 0)
	}
	return points, err
}

func writePatiently(ctx context.Context, store *store, lines string) (final bool, err error) {
	for rests := 0; ; rests++ {
		final, err = store.write(ctx, lines)
		rest := store.rest()
		if err == nil || rest <= 0 || rest > maxPushRest || rests == maxPushRests {
			return final, err
		}
		if err := (clock.Wall{}).Sleep(ctx, rest); err != nil {
			return false, err
		}
	}
}

// push goes on past points that the store refuses for good, and reports them at the end.
func push(ctx context.Context, store *store, spool spool, skip int) (points int, err error) {
	var source Points
	var refused, failed error
	n := 0
	source.Deliver = func(batch []*write.Point) {
		if n++; n <= skip {
			return
		}
		switch final, err := writePatiently(ctx, store, lineProtocol(batch)); {
		case err == nil:
			if points += len(batch); refused == nil {
				spool.done(mark{Virtual: source.run.Virtual, Store: store.name(), Sent: n})
			}
		case final:
			refused = fmt.Errorf("InfluxDB at %s refused the points of %s: %w", store.URL, source.current.ID, err)
		default:
			failed = fmt.Errorf("InfluxDB at %s took %d points and no more: %w", store.URL, points, err)
		}
	}
	err = record.Read(spool.dir, func(e record.Event) error {
		source.Take(e)
		return failed
	})
	return points, errors.Join(err, refused)
}
