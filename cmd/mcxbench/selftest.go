package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mcxbench/bench"
	"mcxbench/scenarios"
)

func init() { commands = append(commands, selftestCommand) }

type selftestFlags struct {
	asJSON, rows bool
	table        string
	sets         []string
}

func selftestCommand() *cobra.Command {
	var flags selftestFlags
	c := &cobra.Command{
		Use:   "selftest [CASE | GLOB | FILE.yaml]...",
		Short: "Run each case against each of its faults, on the virtual bench",
		RunE: func(c *cobra.Command, patterns []string) error {
			if flags.table != "" && !flags.rows {
				return errors.New("--table needs --rows")
			}
			cases, err := scenarios.Select(patterns...)
			if err == nil {
				_, err = bench.VirtualConfig(flags.sets...)
			}
			switch {
			case err != nil:
				return err
			case !flags.rows:
				return flags.testFaults(c, cases)
			case len(patterns) == 0:
				return flags.testRows(c, nil)
			}
			return flags.testRows(c, cases)
		},
	}
	c.Flags().BoolVar(&flags.asJSON, "json", false,
		"print a JSON list of {case, purpose, fault, step, caught, verdict, reason}, or with --rows of {table, row, case, caught, reason}")
	c.Flags().BoolVar(&flags.rows, "rows", false, "break each row of the message tables instead, and look for its finding")
	c.Flags().StringVar(&flags.table, "table", "", "with --rows, only the tables whose clause holds this `TEXT`")
	c.Flags().StringArrayVar(&flags.sets, "set", nil, "override one setting of the virtual bench, as `KEY=VALUE`; may be repeated")
	return c
}

func (f *selftestFlags) testFaults(c *cobra.Command, cases []*scenarios.Case) error {
	t := score[scenarios.Finding]{out: c.OutOrStdout(), asJSON: f.asJSON, results: []scenarios.Finding{}}
	err := scenarios.SelfTestWith(c.Context(), cases, f.sets, func(r scenarios.Finding) {
		line := fmt.Sprintf("%-30s purpose %-2d step %-7s %s", r.Case, r.Purpose, r.Step, r.Fault)
		t.add(r, r.Caught, line, r.Verdict+" "+r.Reason)
	})
	return t.end("faults", err)
}

func (f *selftestFlags) testRows(c *cobra.Command, cases []*scenarios.Case) error {
	t := score[scenarios.RowProof]{out: c.OutOrStdout(), asJSON: f.asJSON, results: []scenarios.RowProof{}}
	options := scenarios.RowOptions{Cases: cases, Table: f.table, Sets: f.sets}
	err := scenarios.SelfTestRows(c.Context(), options, func(r scenarios.RowProof) {
		t.add(r, r.Caught, fmt.Sprintf("%-28s %-28s %s", r.Table, r.Case, r.Row), r.Reason)
	})
	return t.end("rows", err)
}

// score prints the results of a self-test.
type score[Result scenarios.Finding | scenarios.RowProof] struct {
	out     io.Writer
	asJSON  bool
	results []Result
	missed  int
}

func (t *score[Result]) add(r Result, caught bool, line, why string) {
	t.results = append(t.results, r)
	if !caught {
		t.missed++
	}
	switch {
	case t.asJSON:
	case caught:
		say(t.out, "caught  %s", line)
	default:
		say(t.out, "MISSED  %s (%s)", line, why)
	}
}

func (t *score[Result]) end(what string, err error) error {
	if t.asJSON {
		encoder := json.NewEncoder(t.out)
		encoder.SetIndent("", " ")
		err = errors.Join(err, encoder.Encode(t.results))
	} else {
		say(t.out, "%d of %d %s caught (virtual)", len(t.results)-t.missed, len(t.results), what)
	}
	switch {
	case t.missed > 0:
		return exit(exitFailed, err)
	case err != nil || len(t.results) == 0:
		return exit(exitUndecided, err)
	}
	return nil
}
