package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/schedule"
)

// board is what a worker knows of the runs on the queue, and what it tells them.
type board struct {
	queue  *queue.Queue
	self   queue.Offer
	admit  func(queue.Case) (*engine.Case, error)
	say    func(string)
	looked clock.Signal
	claim  atomic.Pointer[queue.Claim]

	mu       sync.Mutex
	runs     []*posting
	busy     *posting
	breakOff func()
	warned   map[string]time.Time
}

// posting is a run as one bench sees it.
type posting struct {
	run      string
	manner   schedule.Manner
	cases    []*engine.Case // by lane; nil where there is a refusal
	refusals []string
	taken    []int // jobs, by this bench
	open     bool  // under the board's mutex
}

// lanes puts the longest case first, but lets no case wait for all the rounds of a longer one.
func (p *posting) lanes() (lanes []int) {
	for lane, c := range p.cases {
		if c != nil {
			lanes = append(lanes, lane)
		}
	}
	slices.SortStableFunc(lanes, func(a, b int) int { return cmp.Compare(p.taken[a], p.taken[b]) })
	return lanes
}

func newBoard(
	q *queue.Queue, bench string, s queue.Simulation, admit func(queue.Case) (*engine.Case, error), say func(string),
) *board {
	return &board{
		queue: q, self: queue.Offer{Worker: rand.Text(), Bench: bench, Simulation: s}, admit: admit, say: say,
		looked: clock.NewSignal(), warned: map[string]time.Time{},
	}
}

// watch keeps the signs of life apart from the reading of orders, which may take long.
func (b *board) watch(ctx context.Context) {
	var both sync.WaitGroup
	for _, task := range []func(context.Context) error{b.look, b.beat} {
		both.Go(func() {
			for ctx.Err() == nil {
				if err := task(ctx); err != nil && ctx.Err() == nil {
					b.warn(err)
				}
				_ = clock.Wall{}.Sleep(ctx, queue.Beat)
			}
		})
	}
	both.Wait()
}

func (b *board) beat(context.Context) error {
	if claim := b.claim.Load(); claim != nil {
		claim.Hold()
	}
	offer := b.self
	offer.Refusals = map[string][]string{}
	b.mu.Lock()
	for _, p := range b.runs {
		if p.open || p == b.busy {
			offer.Refusals[p.run] = p.refusals
		}
	}
	b.mu.Unlock()
	return b.queue.Offer(offer)
}

func (b *board) look(ctx context.Context) error {
	orders, err := b.queue.Orders(ctx, b.warn)
	if err != nil {
		return err
	}
	known := b.postings()
	var runs []*posting
	for _, o := range orders {
		if i := slices.IndexFunc(known, func(p *posting) bool { return p.run == o.Run }); i >= 0 {
			runs = append(runs, known[i])
		} else {
			runs = append(runs, b.judge(o))
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, p := range known {
		p.open = false
	}
	for i, o := range orders {
		runs[i].open = !o.Closed && (o.Until.IsZero() || time.Now().Before(o.Until))
	}
	b.runs = runs
	if b.busy != nil && !slices.Contains(runs, b.busy) {
		b.breakOff()
	}
	b.looked.Raise()
	return nil
}

func (b *board) judge(o queue.Order) *posting {
	n := len(o.Cases)
	p := &posting{
		run:      o.Run,
		manner:   o.Manner,
		cases:    make([]*engine.Case, n),
		refusals: make([]string, n),
		taken:    make([]int, n),
	}
	for lane, c := range o.Cases {
		var err error
		if b.self.Simulation.Equal(o.Simulation) {
			p.cases[lane], err = b.admit(c)
		} else {
			err = fmt.Errorf("it is %s, and the run is %s", b.self.Simulation, o.Simulation)
		}
		if err != nil {
			p.refusals[lane] = fmt.Sprintf("%.300s", err)
		}
	}
	return p
}

func (b *board) postings() []*posting {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.runs
}

// begin reports whether a job of the run may start. Until end, breakOff is called if the run is withdrawn.
func (b *board) begin(p *posting, breakOff func()) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if p.open {
		b.busy, b.breakOff = p, breakOff
	}
	return p.open
}

func (b *board) end() {
	b.claim.Store(nil)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.busy = nil
}

// warn says the same thing at most once a minute.
func (b *board) warn(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for text, at := range b.warned {
		if time.Since(at) > time.Minute {
			delete(b.warned, text)
		}
	}
	if _, said := b.warned[err.Error()]; !said {
		b.warned[err.Error()] = time.Now()
		b.say("warning: NATS: " + err.Error())
	}
}
