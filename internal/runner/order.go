package runner

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"mcxbench/internal/engine"
	"mcxbench/internal/record/timing"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
	"mcxbench/internal/userfile"
)

// Order is a plan and the bench to run it on, as in bench.Order.
type Order struct {
	File string
	Sets []string
	Plan Plan
}

// Choose returns the cases that IDs, globs and names of files stand for, or all that are built in.
type Choose func(patterns ...string) ([]*engine.Case, error)

func loadWithSnapshot(file string, sets []string) (*settings.Settings, settings.Snapshot, error) {
	sources := settings.Sources{File: file, Environment: true, Sets: sets}
	s, origins, err := station.LoadSettings(sources)
	if err != nil {
		return nil, settings.Snapshot{}, err
	}
	return s, s.Snapshot(sources, origins), nil
}

// Ordered returns the run of an order, in a folder that Resumed can go on with.
func Ordered(order Order, choose Choose, options Options) (*Run, error) {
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
	r := New(s, cases, rules, options)
	for _, l := range order.Plan.Limits {
		if err := l.CheckCases(r.ids()); err != nil {
			return nil, err
		}
	}
	r.limits = timing.NewJudge(order.Plan.Limits)
	p := &storedPlan{
		Format:   planFormat,
		Virtual:  len(s.VirtualDevices()) > 0,
		Cases:    r.ids(),
		Editions: editionsOf(cases),
		Rules:    rules,
		Limits:   order.Plan.Limits,
		Realtime: options.Realtime,
		Settings: snapshot,
		copies:   map[string][]byte{},
	}
	r.stored = p
	if order.File != "" {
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
			if err := p.keep(file, own[0].Files); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

// Resumed returns the run in options.Dir, with its plan, its cases and its settings.
// bench.Resume says what the order may change.
func Resumed(order Order, choose Choose, options Options) (*Run, error) {
	p, err := readPlan(options.Dir)
	if err != nil {
		return nil, err
	}
	if order.Plan.changes(p.Rules) || order.Plan.changesLimits(p.Limits) || options.Realtime && !p.Realtime {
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
	p.keepEditions(cases, choose)
	r := New(s, cases, p.Rules, options)
	r.stored, r.resumed, r.limits = p, true, timing.NewJudge(p.Limits)
	return r, nil
}
