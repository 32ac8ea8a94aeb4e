// Package remote runs a plan on other benches, through a NATS queue. The dispatcher hands out the jobs of a run
// and takes in their attempts; a worker runs them on its station.
package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/userfile"
)

// Queue is a NATS server and a handset label. bench.Queue describes it, and converts to this type.
type Queue struct {
	URL                        string
	Credentials, CA, Cert, Key string
	Handset                    string
	Patience                   time.Duration
}

const minPatience = 4 * queue.Beat

// Case is a case that can go through a queue.
type Case interface {
	Script() *engine.Case
	Estimate(context.Context) (time.Duration, error)
	HasRawCommands() bool
}

// Choose is runner.Choose for such cases.
type Choose func(patterns ...string) ([]Case, error)

func (choose Choose) scripts(patterns ...string) ([]*engine.Case, error) {
	cases, err := choose(patterns...)
	return scriptsOf(cases), err
}

func scriptsOf(cases []Case) (scripts []*engine.Case) {
	for _, c := range cases {
		scripts = append(scripts, c.Script())
	}
	return scripts
}

func (on Queue) open(ctx context.Context) (*queue.Queue, error) {
	if on.Patience != 0 && on.Patience < minPatience {
		return nil, fmt.Errorf("the patience is %v; want %v or more", on.Patience, minPatience)
	}
	access := queue.Access{URL: on.URL, Credentials: on.Credentials, CA: on.CA, Cert: on.Cert, Key: on.Key}
	return queue.Open(ctx, access, on.Handset)
}

// Run runs a plan on the benches that Work offers, longest cases first.
func Run(
	ctx context.Context, on Queue, order runner.Order, choose Choose, options runner.Options,
) (*runner.Result, error) {
	if err := fitForQueue(order, options); err != nil {
		return nil, err
	}
	d, err := newDispatcher(ctx, on)
	if err != nil {
		return nil, err
	}
	defer d.queue.Close()
	chooseLongestFirst := func(patterns ...string) ([]*engine.Case, error) {
		cases, err := choose(patterns...)
		longestFirst(ctx, cases)
		return scriptsOf(cases), err
	}
	r, err := runner.Ordered(order, chooseLongestFirst, options)
	if err != nil {
		return nil, err
	}
	if r.Rules.Shuffle != nil {
		return nil, errors.New("a run on a queue takes the longest cases first, so it cannot be shuffled; " +
			"leave out --shuffle, and shuffle in the plan file")
	}
	stored := runner.OnQueue{Run: rand.Text(), Submitted: time.Now(), Handset: on.Handset}
	if d.order, err = queueOrder(r, stored, order.Plan.Cases, choose); err != nil {
		return nil, err
	}
	if d.order.Simulation, err = d.roll.muster(ctx, on.Handset, options.Console); err != nil {
		return nil, err
	}
	if err := d.order.Check(); err != nil { // the simulation has made it longer
		return nil, err
	}
	stored.Simulation = d.order.Simulation
	r.SetQueue(stored)
	return d.dispatch(ctx, r)
}

// Resume goes on with a run that Run began. It takes in what the benches have done meanwhile.
func Resume(
	ctx context.Context, on Queue, order runner.Order, choose Choose, options runner.Options,
) (*runner.Result, error) {
	if err := fitForQueue(order, options); err != nil {
		return nil, err
	}
	r, err := runner.Resumed(order, choose.scripts, options)
	if err != nil {
		return nil, err
	}
	stored := r.Queue()
	if stored == nil {
		return nil, fmt.Errorf("%s ran on one bench, and goes on there; leave out --nats", options.Dir)
	}
	on.Handset = cmp.Or(on.Handset, stored.Handset)
	if on.Handset != stored.Handset {
		const text = "%s is a run for the handset %s, and cannot go on with another"
		return nil, fmt.Errorf(text, options.Dir, stored.Handset)
	}
	d, err := newDispatcher(ctx, on)
	if err != nil {
		return nil, err
	}
	defer d.queue.Close()
	if d.order, err = queueOrder(r, *stored, r.CaseFiles(), choose); err != nil {
		return nil, err
	}
	return d.dispatch(ctx, r)
}

// fitForQueue refuses what would look as if it reached the benches.
func fitForQueue(order runner.Order, options runner.Options) error {
	for _, set := range order.Sets {
		key, _, _ := strings.Cut(set, "=")
		if section, _, _ := strings.Cut(userfile.NormalKey(key), "."); section != "influx" && section != "report" {
			return fmt.Errorf("each bench on a queue has its own settings; give %.80q to its worker", key)
		}
	}
	if options.Realtime {
		return errors.New("each bench on a queue has its own clock; give --realtime to its worker")
	}
	return nil
}

func longestFirst(ctx context.Context, cases []Case) {
	took := map[string]time.Duration{}
	for _, c := range cases {
		took[c.Script().ID], _ = c.Estimate(ctx) // a case that fails there still has the time of its first steps
	}
	slices.SortStableFunc(cases, func(a, b Case) int { return cmp.Compare(took[b.Script().ID], took[a.Script().ID]) })
}

// queueOrder has the text of the case files among the patterns.
func queueOrder(r *runner.Run, stored runner.OnQueue, patterns []string, choose Choose) (o queue.Order, err error) {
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
		err = cmp.Or(err, selfContained(file, text))
		if err != nil {
			return o, err
		}
		texts[own[0].Script().ID] = text
	}
	o = queue.Order{
		Run:        stored.Run,
		Submitted:  stored.Submitted,
		Simulation: stored.Simulation,
		Until:      r.Rules.Until,
		Manner:     r.Rules.Manner,
	}
	for _, c := range r.Cases {
		o.Cases = append(o.Cases, queue.Case{ID: c.ID, File: texts[c.ID]})
	}
	return o, o.Check()
}

// lostAttempt stands for an attempt whose events cannot be had.
func lostAttempt(start record.CaseStart, cause error) []record.Event {
	return []record.Event{{CaseStart: &start}, {CaseEnd: &record.CaseEnd{
		Verdict:    record.Error,
		Reason:     "the record of the attempt is lost: " + cause.Error(),
		Purposes:   map[int]record.Verdict{},
		Deviations: []string{},
	}}}
}
