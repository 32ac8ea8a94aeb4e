package scenarios

import (
	"context"
	"slices"

	"mcxbench/bench"
	"mcxbench/internal/record"
)

// Finding is what became of one fault in one case.
type Finding struct {
	Case    string `json:"case"`
	Purpose int    `json:"purpose"`
	Fault   string `json:"fault"`
	Step    string `json:"step"`
	// Caught is true if the case failed at that step, and that purpose with it.
	Caught bool `json:"caught"`
	// Verdict and Reason are those of the case.
	Verdict string `json:"verdict"`
	Reason  string `json:"reason"`
}

// SelfTest runs each case on the virtual bench against each fault that its file lists, and hands
// over the findings as they come.
func SelfTest(ctx context.Context, cases []*Case, found func(Finding)) error {
	return SelfTestWith(ctx, cases, nil, found)
}

// SelfTestWith is SelfTest with settings of the virtual bench, each as KEY=VALUE.
func SelfTestWith(ctx context.Context, cases []*Case, sets []string, found func(Finding)) error {
	for _, c := range cases {
		for _, f := range c.file.Faults {
			config, err := bench.VirtualConfig(append(slices.Clone(sets), "virtual.faults="+string(f.Fault))...)
			if err != nil {
				return err
			}
			result, err := bench.Run(ctx, config, []*Case{c}, bench.Options{})
			if err != nil {
				return err
			}
			if result.Interrupted {
				return ctx.Err()
			}
			r := result.Cases[0]
			found(Finding{
				Case: c.ID(), Purpose: f.Purpose, Fault: string(f.Fault), Step: f.Step, Verdict: r.Verdict, Reason: r.Reason,
				Caught: r.Verdict == string(record.Fail) && r.Step == f.Step && r.Purposes[f.Purpose] == string(record.Fail),
			})
		}
	}
	return nil
}
