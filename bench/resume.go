package bench

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/schedule"
	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
)

const (
	planName    = "plan.json"
	planFormat  = 1
	maxPlanSize = 4 << 20
	casesFolder = "cases"
)

// Order is a plan and the bench to run it on. File and Sets are as for LoadConfig.
type Order struct {
	File string
	Sets []string
	Plan Plan
}

// RunPlan is Run for a plan, in a folder that Resume can go on with. choose is scenarios.Select.
func RunPlan[C Case](ctx context.Context, order Order, choose func(...string) ([]C, error), options Options) (*Result, error) {
	r, err := orderedRun(order, choose, options)
	if err != nil {
		return nil, err
	}
	return r.onThisBench(ctx)
}

// Resume goes on with the run in options.Dir, with its plan, its cases and its settings. The attempt
// that was cut off is run again. Of the order, File names the bench file if it has moved, Sets gives
// secrets again, and Plan.Until sets a new end; any other change is refused.
func Resume[C Case](ctx context.Context, order Order, choose func(...string) ([]C, error), options Options) (*Result, error) {
	r, err := resumedRun(order, choose, options)
	if err != nil {
		return nil, err
	}
	if r.stored.Queue != nil {
		return nil, fmt.Errorf("%s ran on the benches of a queue, and goes on there; give --nats again", options.Dir)
	}
	return r.onThisBench(ctx)
}

// storedPlan is plan.json.
type storedPlan struct {
	Format    int               `json:"format"`
	Virtual   bool              `json:"virtual"`
	Cases     []string          `json:"cases"`
	CaseFiles []string          `json:"case_files,omitempty"` // under casesFolder
	Rules     schedule.Rules    `json:"rules"`
	Realtime  bool              `json:"realtime,omitempty"`
	BenchFile string            `json:"bench_file,omitempty"`
	Settings  settings.Snapshot `json:"settings"`
	Queue     *storedQueue      `json:"queue,omitempty"`

	copies map[string][]byte // by their names in casesFolder, until they are stored
}

func loadSettings(file string, sets []string) (*settings.Settings, settings.Snapshot, error) {
	sources := settings.Sources{File: file, Environment: true, Sets: sets}
	s, origins, err := settings.Load(sources)
	if err == nil {
		err = checkVirtual(s, origins)
	}
	if err != nil {
		return nil, settings.Snapshot{}, err
	}
	return s, s.Snapshot(sources, origins), nil
}

func orderedRun[C Case](order Order, choose func(...string) ([]C, error), options Options) (*run, error) {
	rules, err := order.Plan.rules(time.Now())
	if err != nil {
		return nil, err
	}
	s, snapshot, err := loadSettings(order.File, order.Sets)
	if err != nil {
		return nil, err
	}
	cases, err := choose(order.Plan.Cases...)
	if err != nil {
		return nil, err
	}
	r := newRun(s, cases, rules, options)
	p := &storedPlan{Format: planFormat, Virtual: len(s.VirtualDevices()) > 0, Cases: r.ids(), Rules: rules, Realtime: options.Realtime, Settings: snapshot, copies: map[string][]byte{}}
	if r.stored = p; order.File != "" {
		if p.BenchFile, err = filepath.Abs(order.File); err != nil {
			return nil, err
		}
	}
	var copied []string
	for _, pattern := range order.Plan.Cases {
		if file := filepath.Clean(pattern); isCaseFile(file) && !slices.Contains(copied, file) {
			own, err := choose(file)
			if err != nil {
				return nil, err
			}
			copied = append(copied, file)
			if err := p.keep(file, own[0].Script().Files); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

// keep copies a case file and those that it names. Loading the case has held them to their limits.
func (p *storedPlan) keep(file string, named map[string]string) (err error) {
	name := fmt.Sprintf("%d-%s", len(p.CaseFiles)+1, filepath.Base(file))
	p.CaseFiles = append(p.CaseFiles, name)
	if p.copies[name], err = os.ReadFile(file); err != nil {
		return err
	}
	for called, path := range named {
		if p.copies[userfile.Kept(name, called)], err = os.ReadFile(path); err != nil {
			return err
		}
	}
	return nil
}

func resumedRun[C Case](order Order, choose func(...string) ([]C, error), options Options) (*run, error) {
	p, err := readPlan(options.Dir)
	if err != nil {
		return nil, err
	}
	if n := order.Plan; len(n.Cases) > 0 || n.Repeat != 0 || n.Retries != 0 || n.FailFast || n.Shuffle != nil || n.KeepRegistered && !p.Rules.KeepRegistered || options.Realtime && !p.Realtime {
		return nil, errors.New("a run goes on with its own cases and plan; only until can be given anew")
	}
	until, err := deadline(order.Plan.Until, time.Now())
	if err != nil {
		return nil, err
	}
	p.Rules.Until, options.Realtime = cmp.Or(until, p.Rules.Until), p.Realtime
	s, snapshot, err := loadSettings(cmp.Or(order.File, p.BenchFile), slices.Concat(p.Settings.Restore(), order.Sets))
	if err != nil {
		return nil, fmt.Errorf("cannot resume %s, which needs its bench file and its secrets again: %w", options.Dir, err)
	}
	if changes := p.Settings.Changes(snapshot); len(changes) > 0 {
		return nil, fmt.Errorf("cannot resume %s with other settings:\n  %s", options.Dir, strings.Join(changes, "\n  "))
	}
	cases, err := storedCases(options.Dir, p, choose)
	if err != nil {
		return nil, fmt.Errorf("cannot resume %s: %w", options.Dir, err)
	}
	r := newRun(s, cases, p.Rules, options)
	r.stored, r.resumed = p, true
	return r, nil
}

// storedCases takes each case from its copy, or else from those that are built in.
func storedCases[C Case](dir string, p *storedPlan, choose func(...string) ([]C, error)) (cases []C, err error) {
	files := map[string]string{}
	for _, name := range p.CaseFiles {
		file := filepath.Join(dir, casesFolder, filepath.Base(name))
		own, err := choose(file)
		if err != nil {
			return nil, err
		}
		files[own[0].Script().ID] = file
	}
	var patterns []string
	for _, id := range p.Cases {
		patterns = append(patterns, cmp.Or(files[id], id))
	}
	return choose(patterns...)
}

func readPlan(dir string) (*storedPlan, error) {
	file, err := os.Open(filepath.Join(dir, planName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no run to resume: it has no %s", dir, planName)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	p, err := parsePlan(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	return p, nil
}

func parsePlan(in io.Reader) (*storedPlan, error) {
	var p storedPlan
	switch err := json.NewDecoder(io.LimitReader(in, maxPlanSize)).Decode(&p); {
	case p.Format > planFormat:
		return nil, fmt.Errorf("a newer mcxbench wrote this: its format is %d, and this one reads up to %d", p.Format, planFormat)
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or over the limit of %d bytes: %w", maxPlanSize, err)
	case p.Format < 1 || len(p.Cases) == 0 || p.Rules.Rounds < 1 || p.Rules.Rounds > maxRepeat:
		return nil, errors.New("this is not the plan of a run")
	}
	return &p, nil
}

// write stores plan.json last, so that a folder that has it has all that a resume needs.
func (p *storedPlan) write(dir string) error {
	for name, data := range p.copies {
		if err := os.MkdirAll(filepath.Join(dir, casesFolder), 0o777); err != nil {
			return err
		}
		if err := record.ReplaceWith(filepath.Join(dir, casesFolder, name), data); err != nil {
			return err
		}
	}
	data, err := json.MarshalIndent(p, "", " ")
	if err != nil {
		return err
	}
	return record.ReplaceWith(filepath.Join(dir, planName), append(data, '\n'))
}
