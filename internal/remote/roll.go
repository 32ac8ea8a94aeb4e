package remote

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/queue"
)

// roll is the benches that a run has heard from.
type roll struct {
	patience time.Duration

	mu         sync.Mutex
	heard      map[string]heardOffer // by worker
	unreadable error
}

type heardOffer struct {
	queue.Offer
	at time.Time
}

func (r *roll) hear(o queue.Offer, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.unreadable = err
		return
	}
	r.heard[o.Worker] = heardOffer{o, time.Now()}
}

// present returns the benches that have not been silent for too long, by name.
func (r *roll) present() (offers []queue.Offer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for worker, o := range r.heard {
		if time.Since(o.at) > r.patience {
			delete(r.heard, worker)
		} else {
			offers = append(offers, o.Offer)
		}
	}
	slices.SortFunc(offers, func(a, b queue.Offer) int { return cmp.Compare(a.Bench, b.Bench) })
	return offers
}

func (r *roll) nobody(handset string) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.unreadable != nil {
		return fmt.Sprintf("an offer for the handset %s cannot be read: %v", handset, r.unreadable)
	}
	return "no bench is offered for the handset " + handset
}

// muster waits for the benches, and returns what is virtual about them: the record says that once for the whole run.
func (r *roll) muster(ctx context.Context, handset string, console io.Writer) (s queue.Simulation, err error) {
	var offers []queue.Offer
	for began, first := time.Now(), true; len(offers) == 0; first = false {
		if err := (clock.Wall{}).Sleep(ctx, 2*queue.Beat); err != nil {
			return s, err
		}
		offers = r.present()
		switch {
		case len(offers) > 0:
		case time.Since(began) > r.patience:
			return s, fmt.Errorf("%w: %s; start one with mcxbench worker", queue.ErrUnreachable, r.nobody(handset))
		case first && console != nil:
			_, _ = fmt.Fprintf(console, "Waiting up to %v for a bench with the handset %s\n", r.patience, handset)
		}
	}
	for i, o := range offers[1:] {
		switch before := offers[i]; {
		case !o.Simulation.Equal(before.Simulation):
			return s, fmt.Errorf("the bench %s is %s, but %s is %s; give them different handset labels",
				before.Bench, before.Simulation, o.Bench, o.Simulation)
		case o.Bench == before.Bench:
			return s, fmt.Errorf("two benches have the name %s; give each its own name in its bench file", o.Bench)
		}
	}
	return offers[0].Simulation, nil
}

// obstacle says why none of the benches can run the case of a lane. It is empty if one can. It is sure
// unless a bench has yet to answer.
func obstacle(offers []queue.Offer, run string, lane int) (why string, sure bool) {
	var reasons []string
	sure = len(offers) > 0
	for _, o := range offers {
		switch refusals := o.Refusals[run]; {
		case lane >= len(refusals):
			reasons, sure = append(reasons, o.Bench+": it has not answered"), false
		case refusals[lane] == "":
			return "", true
		default:
			reasons = append(reasons, o.Bench+": "+refusals[lane])
		}
	}
	return "no offered bench can run it (" + cmp.Or(strings.Join(reasons, ". "), "there is none") + ")", sure
}
