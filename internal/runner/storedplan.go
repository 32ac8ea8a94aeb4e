package runner

import (
	"cmp"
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

	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
	"mcxbench/internal/record/timing"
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

// storedPlan is plan.json.
type storedPlan struct {
	Format    int               `json:"format"`
	Virtual   bool              `json:"virtual"`
	Cases     []string          `json:"cases"`
	CaseFiles []string          `json:"case_files,omitempty"` // under casesFolder
	Editions  map[string]string `json:"editions,omitempty"`   // by the ID of the case
	Rules     schedule.Rules    `json:"rules"`
	Limits    []timing.Limit    `json:"limits,omitempty"`
	Realtime  bool              `json:"realtime,omitempty"`
	BenchFile string            `json:"bench_file,omitempty"`
	Settings  settings.Snapshot `json:"settings"`
	Queue     *OnQueue          `json:"queue,omitempty"`

	copies map[string][]byte // by their names in casesFolder, until they are stored
}

// OnQueue is the part of plan.json that finds a run on its queue again.
type OnQueue struct {
	Run        string           `json:"run"`
	Submitted  time.Time        `json:"submitted,omitzero"`
	Handset    string           `json:"handset"`
	Simulation queue.Simulation `json:"simulation"`
}

// Queue is nil unless the run is one for the benches of a queue.
func (r *Run) Queue() *OnQueue {
	if r.stored == nil {
		return nil
	}
	return r.stored.Queue
}

// SetQueue makes a run of Ordered one for the benches of a queue. It must come before Open.
func (r *Run) SetQueue(on OnQueue) {
	r.stored.Queue = &on
	r.stored.Virtual = len(on.Simulation.Devices) > 0
}

// CaseFiles returns the paths of the copies that the folder of a resumed run keeps.
func (r *Run) CaseFiles() []string { return r.stored.casePaths(r.options.Dir) }

func (p *storedPlan) casePaths(dir string) (paths []string) {
	for _, name := range p.CaseFiles {
		paths = append(paths, filepath.Join(dir, casesFolder, filepath.Base(name)))
	}
	return paths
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

// storedCases takes each case from its copy, or else from those that are built in.
func storedCases(dir string, p *storedPlan, choose Choose) (cases []*engine.Case, err error) {
	files := map[string]string{}
	for _, file := range p.casePaths(dir) {
		own, err := choose(file)
		if err != nil {
			return nil, err
		}
		files[own[0].ID] = file
	}
	var patterns []string
	for _, id := range p.Cases {
		patterns = append(patterns, cmp.Or(files[id], id))
	}
	return choose(patterns...)
}

// loadSettings loads the settings again for a resume, and refuses them unless they are those of the run.
func (p *storedPlan) loadSettings(order Order, options Options) (*settings.Settings, error) {
	file := cmp.Or(order.File, p.BenchFile)
	sets := slices.Concat(p.Settings.Restore(), order.Sets)
	s, snapshot, err := loadWithSnapshot(file, sets)
	if err != nil {
		const text = "cannot resume %s, which needs its bench file and its secrets again: %w"
		return nil, fmt.Errorf(text, options.Dir, err)
	}
	former := p.Settings.FormerDefaults(snapshot)
	if len(former) > 0 {
		// If the former values no longer load, the refusal below names them.
		if kept, keptSnapshot, err := loadWithSnapshot(file, slices.Concat(sets, former)); err == nil {
			s, snapshot = kept, keptSnapshot
		}
	}
	if changes := p.Settings.Changes(snapshot); len(changes) > 0 {
		list := strings.Join(changes, "\n  ")
		return nil, fmt.Errorf("cannot resume %s with other settings:\n  %s", options.Dir, list)
	}
	for _, set := range former {
		line := console.Printable("Keeping " + set + ", as when the run began; the default is now another")
		_, _ = fmt.Fprintln(cmp.Or(options.Console, io.Discard), line)
	}
	p.Settings.Extend(snapshot)
	return s, nil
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
	err := json.NewDecoder(io.LimitReader(in, maxPlanSize)).Decode(&p)
	switch {
	case p.Format > planFormat:
		const text = "a newer mcxbench wrote this: its format is %d, and this one reads up to %d"
		return nil, fmt.Errorf(text, p.Format, planFormat)
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or over the limit of %d bytes: %w", maxPlanSize, err)
	case p.Format < 1 || len(p.Cases) == 0 || p.Rules.Rounds < 1 || p.Rules.Rounds > maxRepeat:
		return nil, errors.New("this is not the plan of a run")
	}
	if err := validateLimits(p.Limits); err != nil {
		return nil, err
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
