// Package bench opens the devices that a bench file names, and runs cases on them.
//
//	config, err := bench.LoadConfig("lab.yaml")
//	...
//	cases, err := scenarios.Select("mcvideo/6.9.*")
//	...
//	result, err := bench.Run(ctx, config, cases, bench.Options{Dir: "runs/tonight", Console: os.Stdout})
package bench

import (
	"mcxbench/internal/lock"
	"mcxbench/internal/settings"
	"mcxbench/internal/station"
)

// Config is a checked bench file.
type Config struct {
	settings *settings.Settings
	snapshot *settings.Snapshot
}

// LoadConfig reads a bench file (YAML, TOML or JSON), then the MCXBENCH_* variables, then each
// KEY=VALUE of sets; the later wins. With no file the bench is the virtual one.
func LoadConfig(file string, sets ...string) (*Config, error) {
	return load(settings.Sources{File: file, Environment: true, Sets: sets})
}

// LoadServerConfig is LoadConfig for Serve. With no file the SS listens on 127.0.0.1:5060 and asks
// for no password and no key, since a client of the user's own would not know the virtual handset's.
func LoadServerConfig(file string, sets ...string) (*Config, error) {
	sources := settings.Sources{File: file, Environment: true, Sets: sets}
	if file == "" {
		sources.Defaults = []string{"ue.at.port=none", "cells.driver=none", "gnss.driver=none", "ims.auth=none",
			"mcx.bootstrap=preshared", "mcx.encrypt_xml=false", "mcx.sign_xml=false", "mcx.protect_media=false"}
	}
	return load(sources)
}

// VirtualConfig is the virtual bench with each KEY=VALUE of sets, whatever the environment says.
func VirtualConfig(sets ...string) (*Config, error) { return load(settings.Sources{Sets: sets}) }

func load(sources settings.Sources) (*Config, error) {
	s, origins, err := station.LoadSettings(sources)
	if err != nil {
		return nil, err
	}
	return &Config{s, new(s.Snapshot(sources, origins))}, nil
}

// ErrBusy matches the error for a bench or a run folder that another run has.
var ErrBusy = lock.ErrHeld

// Lock keeps other processes of this PC off the real devices of a bench until release, or until this
// process ends. They are told who has it, and the purpose. A run takes the lock itself.
func Lock(config *Config, purpose string) (release func(), err error) {
	return station.Lock(config.settings, purpose)
}
