package main

import (
	"errors"

	"github.com/spf13/cobra"

	"mcxbench/bench"
)

// planFlags are a plan file and what overrides it.
type planFlags struct {
	file string
	plan bench.Plan
	seed uint64
}

func (f *planFlags) add(c *cobra.Command) {
	flags := c.Flags()
	flags.StringVar(&f.file, "plan", "", "the plan `FILE`; cases and flags given here override it")
	flags.IntVar(&f.plan.Repeat, "repeat", 1, "go through the cases `N` times")
	flags.IntVar(&f.plan.Retries, "retries", 0, "try a case up to `N` more times after a fail, inconc or error")
	flags.StringVar(&f.plan.Until, "until", "", "start no case after `TIME`, such as 07:00 or 8h")
	flags.BoolVar(&f.plan.FailFast, "fail-fast", false, "stop at the first fail that has no retry left")
	flags.Uint64Var(&f.seed, "shuffle", 0, "run each round in an order that `SEED` decides")
	flags.BoolVar(&f.plan.KeepRegistered, "keep-registered", false, "leave the handset on after a pass, where the next case can begin from that")
	flags.BoolVar(&f.plan.Strict, "strict", false, "turn a pass with a remark into inconc")
	flags.BoolVar(&f.plan.KeepGoing, "keep-going", false, "after a finding, go on wherever the exchange can")
}

func (f *planFlags) load(c *cobra.Command, patterns []string) (p bench.Plan, err error) {
	given := c.Flags().Changed
	if given("plan") {
		if p, err = bench.LoadPlan(f.file); err != nil {
			return p, err
		}
	}
	if f.plan.Repeat < 1 {
		return p, errors.New("--repeat must be 1 or more")
	}
	if len(patterns) > 0 {
		p.Cases = patterns
	}
	for flag, override := range map[string]func(){
		"repeat":          func() { p.Repeat = f.plan.Repeat },
		"retries":         func() { p.Retries = f.plan.Retries },
		"until":           func() { p.Until = f.plan.Until },
		"fail-fast":       func() { p.FailFast = f.plan.FailFast },
		"shuffle":         func() { p.Shuffle = &f.seed },
		"keep-registered": func() { p.KeepRegistered = f.plan.KeepRegistered },
		"strict":          func() { p.Strict = f.plan.Strict },
		"keep-going":      func() { p.KeepGoing = f.plan.KeepGoing },
	} {
		if given(flag) {
			override()
		}
	}
	return p, nil
}
