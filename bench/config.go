// Package bench opens the devices that a bench file names, and runs cases on them.
//
//	config, err := bench.LoadConfig("lab.yaml")
//	...
//	cases, err := scenarios.Select("mcvideo/6.9.*")
//	...
//	result, err := bench.Run(ctx, config, cases, bench.Options{Dir: "runs/tonight", Console: os.Stdout})
package bench

import "mcxbench/internal/settings"

// Config is a checked bench file.
type Config struct{ settings *settings.Settings }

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
	s, _, err := loadSettings(sources)
	if err != nil {
		return nil, err
	}
	return &Config{s}, nil
}

func loadSettings(sources settings.Sources) (*settings.Settings, settings.Origins, error) {
	s, origins, err := settings.Load(sources)
	if err == nil {
		err = checkVirtual(s, origins)
	}
	return s, origins, err
}
