package main

import (
	"errors"

	"github.com/spf13/cobra"

	"mcxbench/bench"
)

// benchFlags are those of the commands that read a bench file.
type benchFlags struct {
	file string
	sets []string
}

func (f *benchFlags) add(c *cobra.Command) {
	c.Flags().StringVar(&f.file, "config", "", "the bench `FILE` (YAML, TOML or JSON)")
	c.Flags().StringArrayVar(&f.sets, "set", nil, "override one setting, as `KEY=VALUE`; may be repeated")
}

// check keeps an unset shell variable from turning a real bench into the virtual one.
func (f *benchFlags) check(c *cobra.Command) error {
	if c.Flags().Changed("config") && f.file == "" {
		return errors.New("--config is empty; leave it out for the virtual bench")
	}
	return nil
}

func (f *benchFlags) load(c *cobra.Command, load func(string, ...string) (*bench.Config, error)) (*bench.Config, error) {
	if err := f.check(c); err != nil {
		return nil, err
	}
	return load(f.file, f.sets...)
}
