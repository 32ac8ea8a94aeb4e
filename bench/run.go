package bench

import (
	"context"
	"fmt"
	"io"

	"mcxbench/internal/engine"
	"mcxbench/internal/runner"
	"mcxbench/internal/schedule"
)

// Case is a case that a bench can run. Package scenarios makes them.
type Case interface {
	// Script is for this package alone.
	Script() *engine.Case
}

// Options tune a run. The zero value runs silently and stores nothing.
type Options struct {
	// Dir is the run's own folder, for the journal and the reports. It must not hold a run, but for Resume.
	Dir string
	// Realtime keeps the clock of a wholly virtual bench from skipping idle waits.
	Realtime bool
	// Console shows the run, and the questions of the prompt MMI; Input brings their answers.
	Console io.Writer
	Input   io.Reader
	// Listen, unless empty, is the HOST:PORT of the live page. Token guards it; beyond loopback one is
	// made up if it is empty. The Console shows the address.
	Listen, Token string
}

// Run runs the cases in order, once each. Cancelling ctx ends the run, with RF off and its outputs whole.
// An error with no Result means that the run could not start; one with a Result, that outputs could not
// be written or RF may still be on. What goes wrong inside a case is that case's verdict.
func Run[C Case](ctx context.Context, config *Config, cases []C, options Options) (*Result, error) {
	r := runner.New(config.settings, scripts(cases), schedule.Rules{Rounds: 1}, runner.Options(options))
	return resultOf(r.OnThisBench(ctx))
}

// Order is a plan and the bench to run it on. File and Sets are as for LoadConfig.
type Order struct {
	File string
	Sets []string
	Plan Plan
}

// RunPlan is Run for a plan, in a folder that Resume can go on with. choose is scenarios.Select.
func RunPlan[C Case](
	ctx context.Context, order Order, choose func(...string) ([]C, error), options Options,
) (*Result, error) {
	r, err := runner.Ordered(order.forRunner(), chooseScripts(choose), runner.Options(options))
	if err != nil {
		return nil, err
	}
	return resultOf(r.OnThisBench(ctx))
}

// Resume goes on with the run in options.Dir, with its plan, its cases and its settings. The attempt
// that was cut off is run again. Of the order, File names the bench file if it has moved, Sets gives
// secrets again, and Plan.Until sets a new end; any other change is refused.
func Resume[C Case](
	ctx context.Context, order Order, choose func(...string) ([]C, error), options Options,
) (*Result, error) {
	r, err := runner.Resumed(order.forRunner(), chooseScripts(choose), runner.Options(options))
	if err != nil {
		return nil, err
	}
	if r.Queue() != nil {
		return nil, fmt.Errorf("%s ran on the benches of a queue, and goes on there; give --nats again", options.Dir)
	}
	return resultOf(r.OnThisBench(ctx))
}

func (o Order) forRunner() runner.Order {
	return runner.Order{File: o.File, Sets: o.Sets, Plan: runner.Plan(o.Plan)}
}

func scripts[C Case](cases []C) (list []*engine.Case) {
	for _, c := range cases {
		list = append(list, c.Script())
	}
	return list
}

func chooseScripts[C Case](choose func(...string) ([]C, error)) runner.Choose {
	return func(patterns ...string) ([]*engine.Case, error) {
		cases, err := choose(patterns...)
		return scripts(cases), err
	}
}
