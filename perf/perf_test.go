package perf

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/scenarios"
)

// busy loads every core from outside the process, until the benchmark ends.
func busy(b *testing.B) {
	for range runtime.NumCPU() {
		load := exec.CommandContext(b.Context(), testenv.Program(b, "sha256sum", "coreutils"), "/dev/zero")
		testenv.Check(b, load.Start())
		b.Cleanup(func() { _ = load.Wait() })
	}
}

func percentile(samples []time.Duration, p int) float64 {
	slices.Sort(samples)
	return float64(samples[(len(samples)-1)*p/100].Nanoseconds()) / 1e3
}

func run(b *testing.B, options bench.Options, cases []*scenarios.Case) {
	config, err := bench.VirtualConfig()
	if err != nil {
		b.Error(err)
		return
	}
	result, err := bench.Run(b.Context(), config, cases, options)
	if err != nil {
		b.Error(err)
		return
	}
	for _, c := range result.Cases {
		if c.Verdict != "pass" {
			b.Errorf("%s: %s: %s", c.ID, c.Verdict, c.Reason)
		}
	}
}

func all(b *testing.B) []*scenarios.Case {
	cases, err := scenarios.Select()
	testenv.Check(b, err)
	return cases
}

// built returns the program, for what must run in a process of its own.
func built(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "mcxbench")
	testenv.Check(b, exec.Command("go", "build", "-o", program, "mcxbench/cmd/mcxbench").Run())
	return program
}

func BenchmarkAllCases(b *testing.B) {
	for b.Loop() {
		run(b, bench.Options{Dir: b.TempDir()}, all(b))
	}
}

func BenchmarkVerdictsUnderLoad(b *testing.B) {
	busy(b)
	for b.Loop() {
		run(b, bench.Options{}, slices.Repeat(all(b), 20))
	}
}

// BenchmarkAddedTime runs each case on a bench of its own, a second apart, in real time. What the case
// takes on the skipping clock, where work takes no time, is what its waits prescribe.
func BenchmarkAddedTime(b *testing.B) {
	seconds := func(c *scenarios.Case, realtime bool) (total float64) {
		dir := b.TempDir()
		run(b, bench.Options{Dir: dir, Realtime: realtime}, []*scenarios.Case{c})
		_ = record.Read(dir, func(e record.Event) error {
			if e.CaseEnd != nil {
				total += e.CaseEnd.Seconds
			}
			return nil
		})
		return total
	}
	for b.Loop() {
		var prescribed, taken float64
		cases, results, pace := all(b), make(chan float64), time.Tick(time.Second)
		for _, c := range cases {
			prescribed += seconds(c, false)
		}
		for _, c := range slices.Backward(cases) {
			<-pace
			go func() { results <- seconds(c, true) }()
		}
		for range cases {
			taken += <-results
		}
		b.ReportMetric(prescribed, "s-prescribed")
		b.ReportMetric(100*(taken/prescribed-1), "%-added")
	}
}
