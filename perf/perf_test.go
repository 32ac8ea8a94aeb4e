package perf

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"mcxbench/bench"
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
