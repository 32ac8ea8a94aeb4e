package queue

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"mcxbench/internal/record"
)

// Offer tells the runs that listen about a bench.
func (q *Queue) Offer(o Offer) error {
	data, err := encode(o, MaxMessage)
	if err != nil { // a bench that fell silent would be lost to every run
		data, err = encode(o.withoutReasons(), MaxMessage)
	}
	if err != nil {
		return err
	}
	return q.conn.Publish(q.offerSubject(), data)
}

// Orders returns the runs, oldest first. unreadable hears of each that is passed over.
func (q *Queue) Orders(ctx context.Context, unreadable func(error)) (orders []Order, err error) {
	for after := uint64(0); ; {
		m, err := q.next(ctx, q.orderSubject("*"), after)
		if m == nil {
			slices.SortStableFunc(orders, func(a, b Order) int { return a.Submitted.Compare(b.Submitted) }) // a change posts an order anew
			return orders, err
		}
		after = m.Sequence
		if o, err := decode[Order](m.Data, MaxMessage); err != nil {
			unreadable(fmt.Errorf("%s: %w", m.Subject, err))
		} else {
			orders = append(orders, o)
		}
	}
}

// Claim is a job that is this bench's for as long as it calls Hold.
type Claim struct {
	Job
	queue   *Queue
	run     string
	message jetstream.Msg
}

// Take returns the next job of a lane, or nil if none waits.
func (q *Queue) Take(ctx context.Context, run string, lane int) (*Claim, error) {
	if err := q.up(); err != nil {
		return nil, err
	}
	consumer, err := q.stream.Consumer(ctx, laneName(run, lane))
	if errors.Is(err, jetstream.ErrConsumerNotFound) { // the run has just been withdrawn
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	for state := consumer.CachedInfo(); state.NumPending > 0 || state.NumAckPending > 0; {
		batch, err := consumer.FetchNoWait(1)
		if err != nil {
			return nil, err
		}
		m := <-batch.Messages()
		if m == nil {
			return nil, batch.Error()
		}
		job, err := decode[Job](m.Data(), MaxMessage)
		if err != nil {
			return nil, errors.Join(err, m.Term())
		}
		receipt, err := q.next(ctx, runSubject(run, "done."+job.tokens()), 0)
		if err != nil {
			return nil, errors.Join(err, m.Nak())
		}
		if receipt == nil {
			return &Claim{job, q, run, m}, nil
		}
		if err := m.Ack(); err != nil { // its bench died between the receipt and the acknowledgement
			return nil, err
		}
	}
	return nil, nil
}

// Hold keeps the job from going to another bench. If the server does not hear it, the job may run twice.
func (c *Claim) Hold() { _ = c.message.InProgress() }

// Release gives the job back. If the server does not hear it, the job comes back later.
func (c *Claim) Release() { _ = c.message.Nak() }

// Deliver stores the attempt and ends the job. Of two benches that deliver one job, the first counts.
func (c *Claim) Deliver(ctx context.Context, bench string, events []record.Event) error {
	data, err := encode(attempt(events), MaxAttempt)
	if err != nil {
		return err
	}
	if err := c.queue.up(); err != nil {
		return err
	}
	receipt := Receipt{Job: c.Job, Bench: bench}
	for part := range slices.Chunk(data, partSize) {
		stored, err := c.queue.js.Publish(ctx, runSubject(c.run, "part."+rand.Text()), part)
		if err != nil {
			c.queue.Forget(ctx, receipt)
			return err
		}
		receipt.Parts = append(receipt.Parts, stored.Sequence)
	}
	if err := putOnce(ctx, c.queue, runSubject(c.run, "done."+c.tokens()), receipt); err != nil {
		return err
	}
	_ = c.message.Ack() // if it is lost, the next bench finds the receipt
	return nil
}
