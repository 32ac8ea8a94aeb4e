package bench

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

// Queue is a NATS server with JetStream, and the benches on it that hold one kind of handset.
type Queue struct {
	// URL is nats://HOST:PORT or tls://HOST:PORT, or several with commas between. It is never stored.
	URL string
	// Credentials is a NATS .creds file. CA, Cert and Key are PEM files. Each may be empty.
	Credentials, CA, Cert, Key string
	// Handset is the label that a worker offers and a run asks for.
	Handset string
	// Patience is how long a run waits for a bench that is silent or missing. Zero is a minute.
	Patience time.Duration
}

const minPatience = 4 * queue.Beat

// ErrNoQueue matches the error for a NATS server that cannot be used, or that no bench is offered on.
var ErrNoQueue = queue.ErrUnreachable

// QueueCase is a case that can go through a queue. Package scenarios makes them.
type QueueCase interface {
	Case
	Estimate(context.Context) (time.Duration, error)
	HasRawCommands() bool
}

func (on Queue) open(ctx context.Context) (*queue.Queue, error) {
	if on.Patience != 0 && on.Patience < minPatience {
		return nil, fmt.Errorf("the patience is %v; want %v or more", on.Patience, minPatience)
	}
	return queue.Open(ctx, queue.Access{URL: on.URL, Credentials: on.Credentials, CA: on.CA, Cert: on.Cert, Key: on.Key}, on.Handset)
}

// storedQueue is the part of plan.json that finds a run on its queue again.
type storedQueue struct {
	Run        string           `json:"run"`
	Submitted  time.Time        `json:"submitted,omitzero"`
	Handset    string           `json:"handset"`
	Simulation queue.Simulation `json:"simulation"`
}

// RunOnQueue is RunPlan on the benches that Work offers, longest cases first. Of the order's settings
// it uses only those of InfluxDB.
func RunOnQueue[C QueueCase](ctx context.Context, on Queue, order Order, choose func(...string) ([]C, error), options Options) (*Result, error) {
	if err := fitForQueue(order, options); err != nil {
		return nil, err
	}
	d, err := newDispatcher(ctx, on)
	if err != nil {
		return nil, err
	}
	defer d.queue.Close()
	r, err := orderedRun(order, func(patterns ...string) ([]C, error) {
		cases, err := choose(patterns...)
		longestFirst(ctx, cases)
		return cases, err
	}, options)
	if err != nil {
		return nil, err
	}
	if r.rules.Shuffle != nil {
		return nil, errors.New("a run on a queue takes the longest cases first, so it cannot be shuffled; leave out --shuffle, and shuffle in the plan file")
	}
	r.stored.Queue = &storedQueue{Run: rand.Text(), Submitted: time.Now(), Handset: on.Handset}
	if d.order, err = queueOrder(r, order.Plan.Cases, choose); err != nil {
		return nil, err
	}
	if d.order.Simulation, err = d.roll.muster(ctx, on.Handset, options.Console); err != nil {
		return nil, err
	}
	if err := d.order.Check(); err != nil { // the simulation has made it longer
		return nil, err
	}
	r.stored.Queue.Simulation, r.stored.Virtual = d.order.Simulation, len(d.order.Simulation.Devices) > 0
	return d.dispatch(ctx, r)
}

// ResumeOnQueue is Resume for a run of RunOnQueue. It takes in what the benches have done meanwhile.
// The handset label may be left out.
func ResumeOnQueue[C QueueCase](ctx context.Context, on Queue, order Order, choose func(...string) ([]C, error), options Options) (*Result, error) {
	if err := fitForQueue(order, options); err != nil {
		return nil, err
	}
	r, err := resumedRun(order, choose, options)
	if err != nil {
		return nil, err
	}
	stored := r.stored.Queue
	if stored == nil {
		return nil, fmt.Errorf("%s ran on one bench, and goes on there; leave out --nats", options.Dir)
	}
	if on.Handset = cmp.Or(on.Handset, stored.Handset); on.Handset != stored.Handset {
		return nil, fmt.Errorf("%s is a run for the handset %s, and cannot go on with another", options.Dir, stored.Handset)
	}
	d, err := newDispatcher(ctx, on)
	if err != nil {
		return nil, err
	}
	defer d.queue.Close()
	var files []string
	for _, name := range r.stored.CaseFiles {
		files = append(files, filepath.Join(options.Dir, casesFolder, filepath.Base(name)))
	}
	if d.order, err = queueOrder(r, files, choose); err != nil {
		return nil, err
	}
	return d.dispatch(ctx, r)
}

// fitForQueue refuses what would look as if it reached the benches.
func fitForQueue(order Order, options Options) error {
	for _, set := range order.Sets {
		if key, _, _ := strings.Cut(set, "="); !strings.HasPrefix(userfile.NormalKey(key), "influx.") {
			return fmt.Errorf("each bench on a queue has its own settings; give %.80q to its worker", key)
		}
	}
	if options.Realtime {
		return errors.New("each bench on a queue has its own clock; give --realtime to its worker")
	}
	return nil
}

func longestFirst[C QueueCase](ctx context.Context, cases []C) {
	took := map[string]time.Duration{}
	for _, c := range cases {
		took[c.Script().ID], _ = c.Estimate(ctx) // a case that fails there still has the time of its first steps
	}
	slices.SortStableFunc(cases, func(a, b C) int { return cmp.Compare(took[b.Script().ID], took[a.Script().ID]) })
}

// queueOrder has the text of the case files among the patterns.
func queueOrder[C Case](r *run, patterns []string, choose func(...string) ([]C, error)) (o queue.Order, err error) {
	texts := map[string][]byte{}
	for _, file := range patterns {
		if !userfile.IsYAML(file) {
			continue
		}
		own, err := choose(file)
		if err != nil {
			return o, err
		}
		text, err := os.ReadFile(file)
		if err = cmp.Or(err, selfContained(file, text)); err != nil {
			return o, err
		}
		texts[own[0].Script().ID] = text
	}
	o = queue.Order{Run: r.stored.Queue.Run, Submitted: r.stored.Queue.Submitted, Simulation: r.stored.Queue.Simulation, Until: r.rules.Until, Manner: r.rules.Manner}
	for _, id := range r.ids() {
		o.Cases = append(o.Cases, queue.Case{ID: id, File: texts[id]})
	}
	return o, o.Check()
}

// lostAttempt stands for an attempt whose events cannot be had.
func lostAttempt(start record.CaseStart, cause error) []record.Event {
	return []record.Event{{CaseStart: &start}, {CaseEnd: &record.CaseEnd{
		Verdict: record.Error, Reason: "the record of the attempt is lost: " + cause.Error(), Purposes: map[int]record.Verdict{}, Deviations: []string{},
	}}}
}
