package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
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

func loadWithSnapshot(file string, sets []string) (*settings.Settings, settings.Snapshot, error) {
	sources := settings.Sources{File: file, Environment: true, Sets: sets}
	s, origins, err := loadSettings(sources)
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
	s, snapshot, err := loadWithSnapshot(order.File, order.Sets)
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
		if file := filepath.Clean(pattern); userfile.IsYAML(file) && !slices.Contains(copied, file) {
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

func resumedRun[C Case](order Order, choose func(...string) ([]C, error), options Options) (*run, error) {
	p, err := readPlan(options.Dir)
	if err != nil {
		return nil, err
	}
	n := order.Plan
	newSchedule := len(n.Cases) > 0 || n.Repeat != 0 || n.Retries != 0 || n.FailFast || n.Shuffle != nil
	newManner := n.KeepRegistered && !p.Rules.KeepRegistered || n.Strict && !p.Rules.Strict || options.Realtime && !p.Realtime
	if newSchedule || newManner {
		return nil, errors.New("a run goes on with its own cases and plan; only until can be given anew")
	}
	until, err := deadline(order.Plan.Until, time.Now())
	if err != nil {
		return nil, err
	}
	p.Rules.Until, options.Realtime = cmp.Or(until, p.Rules.Until), p.Realtime
	s, err := p.loadSettings(order, options)
	if err != nil {
		return nil, err
	}
	cases, err := storedCases(options.Dir, p, choose)
	if err != nil {
		return nil, fmt.Errorf("cannot resume %s: %w", options.Dir, err)
	}
	r := newRun(s, cases, p.Rules, options)
	r.stored, r.resumed = p, true
	return r, nil
}
