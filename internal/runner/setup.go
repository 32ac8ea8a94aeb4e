package runner

import (
	"fmt"

	"mcxbench/internal/record"
)

// setup is what this process adds to the head of the report.
func (r *Run) setup() *record.Setup {
	setup := r.settings.Setup()
	if r.Queue() != nil {
		setup = &record.Setup{Head: setup.Head}
	}
	setup.Program = Program()
	for _, option := range []struct {
		given bool
		flag  string
	}{
		{r.Rules.Strict, "--strict"},
		{r.Rules.KeepGoing, "--keep-going"},
		{r.Rules.KeepRegistered, "--keep-registered"},
		{r.Rules.FailFast, "--fail-fast"},
		{r.Rules.Rounds > 1, fmt.Sprint("--repeat ", r.Rules.Rounds)},
		{r.Rules.Retries > 0, fmt.Sprint("--retries ", r.Rules.Retries)},
	} {
		if option.given {
			setup.Options = append(setup.Options, option.flag)
		}
	}
	return setup
}
