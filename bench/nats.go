package bench

import (
	"context"
	"io"
	"time"

	"mcxbench/internal/queue"
	"mcxbench/internal/remote"
	"mcxbench/internal/runner"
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

// ErrNoQueue matches the error for a NATS server that cannot be used, or that no bench is offered on.
var ErrNoQueue = queue.ErrUnreachable

// QueueCase is a case that can go through a queue. Package scenarios makes them.
type QueueCase interface {
	Case
	Estimate(context.Context) (time.Duration, error)
	HasRawCommands() bool
}

// RunOnQueue is RunPlan on the benches that Work offers, longest cases first. Of the order's settings
// it uses only those of InfluxDB.
func RunOnQueue[C QueueCase](
	ctx context.Context, on Queue, order Order, choose func(...string) ([]C, error), options Options,
) (*Result, error) {
	return resultOf(remote.Run(ctx, remote.Queue(on), order.forRunner(), forQueue(choose), runner.Options(options)))
}

// ResumeOnQueue is Resume for a run of RunOnQueue. It takes in what the benches have done meanwhile.
// The handset label may be left out.
func ResumeOnQueue[C QueueCase](
	ctx context.Context, on Queue, order Order, choose func(...string) ([]C, error), options Options,
) (*Result, error) {
	return resultOf(remote.Resume(ctx, remote.Queue(on), order.forRunner(), forQueue(choose), runner.Options(options)))
}

// WorkerOptions tune Work.
type WorkerOptions struct {
	// AllowRaw lets cases from the queue send their own AT and SCPI commands to the devices.
	AllowRaw bool
	// Realtime, Console and Input are as in Options.
	Realtime bool
	Console  io.Writer
	Input    io.Reader
}

// Work offers a bench on a queue, and runs the cases that come, until ctx ends or the bench is unfit.
// It ends with RF off, and gives back the case that it had. choose is scenarios.Select.
func Work[C QueueCase](
	ctx context.Context, config *Config, on Queue, choose func(...string) ([]C, error), options WorkerOptions,
) error {
	return remote.Work(ctx, config.settings, remote.Queue(on), forQueue(choose), remote.WorkerOptions(options))
}

func forQueue[C QueueCase](choose func(...string) ([]C, error)) remote.Choose {
	return func(patterns ...string) (list []remote.Case, err error) {
		cases, err := choose(patterns...)
		for _, c := range cases {
			list = append(list, c)
		}
		return list, err
	}
}
