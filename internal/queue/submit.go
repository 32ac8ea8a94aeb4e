package queue

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"mcxbench/internal/record"
)

// Listen hands over each offer that comes, on a goroutine of its own, until Close.
func (q *Queue) Listen(heard func(Offer, error)) error {
	_, err := q.conn.Subscribe(q.offerSubject(), func(m *nats.Msg) { heard(decode[Offer](m.Data, MaxMessage)) })
	return err
}

// Post announces a run, or changes its order. A job goes to another bench once its own has been silent for patience.
func (q *Queue) Post(ctx context.Context, o Order, patience time.Duration) error {
	data, err := encode(o, MaxMessage)
	if err = errors.Join(err, q.up()); err != nil {
		return err
	}
	if _, err := q.findStream(ctx); err != nil { // the server may have come back without its store
		return err
	}
	if old, err := q.next(ctx, q.orderSubject(o.Run), 0); err != nil {
		return err
	} else if old == nil { // a bench may have been delivering while the run was withdrawn
		if err := q.Withdraw(ctx, o); err != nil {
			return err
		}
	}
	for lane := range o.Cases {
		if _, err := q.stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: laneName(o.Run, lane), FilterSubject: runSubject(o.Run, fmt.Sprint("job.", lane, ".>")),
			AckPolicy: jetstream.AckExplicitPolicy, AckWait: patience, InactiveThreshold: keep,
		}); err != nil {
			return err
		}
	}
	_, err = q.js.Publish(ctx, q.orderSubject(o.Run), data)
	return err
}

// Add queues a job, unless it has been queued before.
func (q *Queue) Add(ctx context.Context, run string, job Job) error {
	return putOnce(ctx, q, runSubject(run, "job."+job.tokens()), job)
}

// NextReceipt returns the first receipt after a position, or nil, and the position to go on from.
func (q *Queue) NextReceipt(ctx context.Context, run string, after uint64) (*Receipt, uint64, error) {
	m, err := q.next(ctx, runSubject(run, "done.>"), after)
	if m == nil {
		return nil, after, err
	}
	r, err := decode[Receipt](m.Data, MaxMessage)
	if err != nil {
		return nil, m.Sequence, err
	}
	return &r, m.Sequence, nil
}

// Attempt fetches the events of a receipt.
func (q *Queue) Attempt(ctx context.Context, run string, r Receipt) ([]record.Event, error) {
	var data []byte
	for i, sequence := range r.Parts {
		m, err := q.next(ctx, runSubject(run, "part.>"), sequence-1)
		if err != nil {
			return nil, err
		}
		if m == nil || m.Sequence != sequence || len(m.Data) > partSize {
			return nil, fmt.Errorf("%w: part %d of %d is missing or too large", ErrBadMessage, i+1, len(r.Parts))
		}
		data = append(data, m.Data...)
	}
	return decode[attempt](data, MaxAttempt)
}

// Forget frees the room of an attempt that is safe elsewhere. What it fails to free, Withdraw does.
func (q *Queue) Forget(ctx context.Context, r Receipt) {
	for _, sequence := range r.Parts {
		if q.stream.DeleteMsg(ctx, sequence) != nil {
			return
		}
	}
}

// Withdraw takes all of a run off the server. The benches that work on it break off.
func (q *Queue) Withdraw(ctx context.Context, o Order) error {
	if err := q.up(); err != nil {
		return err
	}
	if err := q.stream.Purge(ctx, jetstream.WithPurgeSubject(q.orderSubject(o.Run))); err != nil {
		return err
	}
	for lane := range o.Cases {
		if err := q.stream.DeleteConsumer(ctx, laneName(o.Run, lane)); err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
			return err
		}
	}
	return q.stream.Purge(ctx, jetstream.WithPurgeSubject(runSubject(o.Run, ">")))
}
