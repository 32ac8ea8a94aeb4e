package bench

import (
	"path/filepath"

	"mcxbench/internal/record/timing"
	"mcxbench/internal/runner"
	"mcxbench/internal/userfile"
)

// Plan says which cases run, and how often. The zero value is every built-in case, once.
type Plan struct {
	// Cases are IDs, globs of IDs and names of YAML files.
	Cases []string `key:"cases"`
	// Repeat is the number of rounds through the cases.
	Repeat int `key:"repeat" min:"1"`
	// Retries is how many more attempts a case gets in a round after a fail, an inconc or an error.
	Retries int `key:"retries"`
	// Until is when the last case may start: 07:00, 8h or 2026-01-31T07:00:00+01:00.
	Until string `key:"until"`
	// FailFast ends the run at the first fail that has no retry left.
	FailFast bool `key:"fail_fast"`
	// Shuffle, unless nil, seeds a new order for each round.
	Shuffle *uint64 `key:"shuffle"`
	// KeepRegistered leaves the handset on after a pass, where the next case can begin from that.
	KeepRegistered bool `key:"keep_registered"`
	// Strict turns a pass with a remark into inconc, as a rehearsal of certification.
	Strict bool `key:"strict"`
	// KeepGoing lets a case go on after a finding, wherever the exchange can. Its verdict stays the same.
	KeepGoing bool `key:"keep_going"`
	// Limits bound timings over the whole run. They change no verdict; Result says how they ended.
	Limits []Limit `key:"limits"`
}

// Limit bounds the Timing of that name by Max or Min, in seconds, metres or packets. Percentile is the share of the
// values that must keep to it, and zero for all. Cases, unless empty, are the IDs and globs whose values count.
type Limit = timing.Limit

// LoadPlan reads and checks a plan file (YAML, TOML or JSON). The case files that it names are taken
// to be beside it. Whether its cases exist is for scenarios.Select to say.
func LoadPlan(file string) (Plan, error) {
	var p Plan
	root, err := userfile.Read(file)
	if err == nil {
		err = userfile.Decode(root, &p)
	}
	if err == nil && p.Cases != nil && len(p.Cases) == 0 {
		err = root.Errorf("cases is empty; leave it out to run them all")
	}
	for i, pattern := range p.Cases {
		if userfile.IsYAML(pattern) && !filepath.IsAbs(pattern) {
			p.Cases[i] = filepath.Join(filepath.Dir(file), pattern)
		}
	}
	return p, err
}

// Validate says what is wrong with the plan, its cases apart.
func (p Plan) Validate() error { return runner.Plan(p).Validate() }
