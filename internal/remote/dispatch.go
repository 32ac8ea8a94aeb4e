package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/schedule"
)

const (
	// jobsAhead is how many jobs wait on the queue, which is how far the benches get while the run is dead.
	jobsAhead    = 2 * queue.MaxCases
	sendAtOnce   = 100 // jobs, between two looks at the receipts
	collectEvery = queue.Beat / 5
)

// dispatcher puts the jobs of a run on a queue, and takes their attempts into its record.
type dispatcher struct {
	run   *runner.Run
	queue *queue.Queue
	order queue.Order
	roll  *roll

	owed       map[queue.Job]bool // handed out by the schedule, and not ended
	unsent     []queue.Job
	round      int      // the latest that was dealt
	obstacles  []string // by lane
	reported   []bool
	benches    []string
	unreadable error     // a receipt, whose job would be waited for in vain
	hopeful    time.Time // when a bench could last run something that is owed

	// After any trouble all is sent and read again, which does no harm.
	posted     bool
	reconnects uint64
	position   uint64
}

func newDispatcher(ctx context.Context, on Queue) (*dispatcher, error) {
	q, err := on.open(ctx)
	if err != nil {
		return nil, err
	}
	benches := &roll{patience: cmp.Or(on.Patience, time.Minute), heard: map[string]heardOffer{}}
	d := &dispatcher{queue: q, owed: map[queue.Job]bool{}, roll: benches}
	if err := q.Listen(d.roll.hear); err != nil {
		q.Close()
		return nil, err
	}
	return d, nil
}

func (d *dispatcher) dispatch(ctx context.Context, r *runner.Run) (*runner.Result, error) {
	d.run, d.obstacles, d.reported = r, make([]string, len(r.Cases)), make([]bool, len(r.Cases))
	working, halt := context.WithCancelCause(ctx)
	defer halt(nil)
	if err := r.Open(r.Start("queue "+r.Queue().Handset, d.order.Simulation, nil), halt); err != nil {
		return nil, err
	}
	stopped, stranded := d.follow(working)
	if err := d.leave(working); err != nil {
		r.Record().Warnf("the run is still on the queue, and benches may go on with it; "+
			"resume it to take it off: %v", err)
	}
	result, err := r.Finish(ctx, record.RunEnd{Interrupted: ctx.Err() != nil, Stopped: stopped})
	return result, errors.Join(stranded, err)
}

// follow returns when nothing more will come. The error is for jobs that are left though the plan did not say so.
func (d *dispatcher) follow(ctx context.Context) (stopped string, err error) {
	pause := func() { _ = clock.Wall{}.Sleep(ctx, collectEvery) }
	for troubled := false; ctx.Err() == nil; pause() {
		stopped = cmp.Or(stopped, d.run.StopReason(ctx))
		if stopped != "" && !d.order.Closed {
			d.order.Closed, d.posted = true, false
		}
		offers := d.roll.present() // before the receipts, since a bench that has left the run has delivered
		if err := d.exchange(ctx); err != nil {
			if !troubled && ctx.Err() == nil {
				d.run.Record().Warnf("NATS: %v; trying until it works", err)
			}
			troubled, d.posted = true, false
			if stopped != "" && time.Since(d.hopeful) > d.roll.patience {
				return stopped, nil
			}
			continue
		}
		if troubled {
			troubled = false
			d.run.Say("NATS works again")
		}
		if d.unreadable != nil {
			return d.unreadable.Error(), d.unreadable
		}
		if len(d.owed) == 0 && !d.run.Schedule.Waiting() {
			return "", nil
		}
		if stopped == "" {
			d.review(offers)
			if time.Since(d.hopeful) > d.roll.patience {
				return d.strand()
			}
			continue
		}
		atWork := slices.ContainsFunc(offers, func(o queue.Offer) bool { return o.Refusals[d.order.Run] != nil })
		if !atWork && time.Since(d.hopeful) > minPatience { // by then every bench has been heard
			return stopped, nil
		}
	}
	return cmp.Or(stopped, d.run.StopReason(ctx)), nil
}

func (d *dispatcher) exchange(ctx context.Context) error {
	if n := d.queue.Reconnects(); !d.posted || n != d.reconnects {
		if err := d.queue.Post(ctx, d.order, d.roll.patience); err != nil {
			return err
		}
		d.posted, d.reconnects, d.hopeful = true, n, time.Now()
		d.position, d.unsent = 0, nil
		for job := range d.owed {
			d.unsent = append(d.unsent, job)
		}
		slices.SortFunc(d.unsent, func(a, b queue.Job) int { return cmp.Or(a.Round-b.Round, a.Lane-b.Lane) })
	}
	if err := d.collect(ctx); err != nil || d.order.Closed || d.run.StopReason(ctx) != "" {
		return err
	}
	if slices.Contains(d.obstacles, "") {
		for ahead := d.runnable(); ahead < jobsAhead && d.run.Schedule.Waiting(); {
			if d.obstacles[d.deal().Lane] == "" {
				ahead++
			}
		}
	}
	for range min(sendAtOnce, len(d.unsent)) {
		if job := d.unsent[0]; d.owed[job] {
			if err := d.queue.Add(ctx, d.order.Run, job); err != nil {
				return err
			}
		}
		d.unsent = d.unsent[1:]
	}
	return nil
}

// deal takes a job that is waiting from the schedule.
func (d *dispatcher) deal() queue.Job {
	next, _ := d.run.Schedule.Next()
	lane := slices.IndexFunc(d.run.Cases, func(c *engine.Case) bool { return c.ID == next.ID })
	job := queue.Job{Lane: lane, Round: next.Round, Retry: next.Retry}
	d.owed[job] = true
	d.unsent = append(d.unsent, job)
	if job.Retry == 0 {
		d.round = job.Round
	}
	return job
}

func (d *dispatcher) runnable() (n int) {
	for job := range d.owed {
		if d.obstacles[job.Lane] == "" {
			n++
		}
	}
	return n
}

func (d *dispatcher) collect(ctx context.Context) error {
	for ctx.Err() == nil {
		if !d.order.Closed && d.run.StopReason(ctx) != "" { // the benches must hear of it first
			return nil
		}
		receipt, position, err := d.queue.NextReceipt(ctx, d.order.Run, d.position)
		switch {
		case errors.Is(err, queue.ErrBadMessage):
			d.unreadable = fmt.Errorf("a bench's receipt cannot be read: %w", err)
		case receipt == nil:
			return err
		default:
			if err := d.takeIn(ctx, *receipt); err != nil {
				return err
			}
		}
		d.position = position
	}
	return ctx.Err()
}

func (d *dispatcher) takeIn(ctx context.Context, receipt queue.Receipt) error {
	// The job may have been queued before a resume.
	for !d.owed[receipt.Job] && d.round <= receipt.Job.Round && d.run.Schedule.Waiting() {
		d.deal()
	}
	if !d.owed[receipt.Job] {
		return nil
	}
	events, err := d.queue.Attempt(ctx, d.order.Run, receipt)
	if err != nil && !errors.Is(err, queue.ErrBadMessage) {
		return err
	}
	c := d.run.Cases[receipt.Job.Lane]
	job := schedule.Job{ID: c.ID, Round: receipt.Job.Round, Retry: receipt.Job.Retry}
	d.run.Say("From the bench " + receipt.Bench + ":")
	if err == nil {
		err = d.run.Schedule.TakeIn(d.run.Record(), job, receipt.Bench, events)
	}
	if err != nil {
		lost := lostAttempt(c.Start(), err)
		if err := d.run.Schedule.TakeIn(d.run.Record(), job, receipt.Bench, lost); err != nil {
			return err
		}
	} else if ctx.Err() == nil { // or else the journal may not hold it
		d.queue.Forget(ctx, receipt)
	}
	delete(d.owed, receipt.Job)
	d.hopeful = time.Now()
	d.run.Refresh()
	return nil
}

// review tells who has come and gone, and which cases nobody can run.
func (d *dispatcher) review(offers []queue.Offer) {
	var benches []string
	for _, o := range offers {
		benches = append(benches, o.Bench)
		if !slices.Contains(d.benches, o.Bench) {
			d.run.Say("The bench " + o.Bench + " is offered")
		}
	}
	for _, name := range d.benches {
		if !slices.Contains(benches, name) {
			d.run.Record().Warnf("the bench %s has fallen silent; any case that it had goes to another", name)
		}
	}
	d.benches = benches
	for lane, c := range d.run.Cases {
		why, sure := obstacle(offers, d.order.Run, lane)
		if why != "" && sure && !d.reported[lane] {
			d.run.Record().Warnf("%s: %s", c.ID, why)
		}
		d.obstacles[lane], d.reported[lane] = why, why != "" && (sure || d.reported[lane])
	}
	if d.runnable() > 0 {
		d.hopeful = time.Now()
	}
}

// strand ends a run that owes only what no bench can run.
func (d *dispatcher) strand() (stopped string, err error) {
	for lane, c := range d.run.Cases {
		if d.run.Schedule.Attempts(c.ID) == 0 {
			engine.NotRun(d.run.Record(), c, "not run: "+d.obstacles[lane])
		}
	}
	stopped = fmt.Sprintf("for %v no offered bench could run the cases that are left", d.roll.patience)
	return stopped, errors.New(stopped + "; offer one, and resume the run")
}

// leave takes the run off the queue, unless that would lose attempts that the journal could not take.
func (d *dispatcher) leave(working context.Context) error {
	ctx := context.WithoutCancel(working)
	d.order.Closed = true
	if halt, is := errors.AsType[*engine.Halt](context.Cause(working)); is {
		return cmp.Or(d.queue.Post(ctx, d.order, d.roll.patience), errors.New(halt.Reason))
	}
	if err := d.collect(ctx); err != nil {
		return err
	}
	return d.queue.Withdraw(ctx, d.order)
}
