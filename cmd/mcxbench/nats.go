package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/scenarios"
)

// queueFlags are the way to a NATS server.
type queueFlags struct{ bench.Queue }

func (f *queueFlags) add(c *cobra.Command) {
	flags := c.Flags()
	flags.StringVar(&f.URL, "nats", "", "the `URL` of the NATS server that joins many benches")
	flags.StringVar(&f.Handset, "handset", "", "the `LABEL` of the handset, the same for a run and its workers")
	flags.StringVar(&f.Credentials, "nats-creds", "", "the NATS credentials `FILE`")
	flags.StringVar(&f.CA, "nats-ca", "", "the `FILE` of the authority that signed the NATS server's certificate")
	flags.StringVar(&f.Cert, "nats-cert", "", "the `FILE` of a client certificate for NATS")
	flags.StringVar(&f.Key, "nats-key", "", "the `FILE` of that certificate's key")
}

func (f *queueFlags) addForRun(c *cobra.Command) {
	f.add(c)
	c.Flags().DurationVar(&f.Patience, "patience", time.Minute, "with --nats, how long to wait for a bench that is silent or missing")
}

// runFunc starts or resumes a run.
type runFunc = func(
	context.Context, bench.Order, func(...string) ([]*scenarios.Case, error), bench.Options,
) (*bench.Result, error)

// runner returns local, unless the run is for a queue.
func (f *queueFlags) runner(c *cobra.Command, local runFunc) (runFunc, error) {
	given := c.Flags().Changed
	if !given("nats") {
		for _, flag := range []string{"handset", "nats-creds", "nats-ca", "nats-cert", "nats-key", "patience"} {
			if given(flag) {
				return nil, fmt.Errorf("--%s needs --nats", flag)
			}
		}
		return local, nil
	}
	onQueue := bench.RunOnQueue[*scenarios.Case]
	if given("resume") {
		onQueue = bench.ResumeOnQueue
	} else if !given("handset") {
		return nil, errors.New("--nats needs --handset, the label that the workers were given")
	}
	return func(ctx context.Context, order bench.Order, choose func(...string) ([]*scenarios.Case, error), options bench.Options) (*bench.Result, error) {
		result, err := onQueue(ctx, f.Queue, order, choose, options)
		if errors.Is(err, bench.ErrNoQueue) {
			return nil, exit(exitUndecided, err)
		}
		return result, err
	}, nil
}
