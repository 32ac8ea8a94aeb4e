package perf

import (
	"syscall"
	"testing"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// processorTime is what this process has used so far, in user mode and in the kernel.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	testenv.Check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkProcessorTime covers the SS, the virtual devices, the run folder and the report.
func BenchmarkProcessorTime(b *testing.B) {
	cases := all(b)
	before := processorTime(b)
	for b.Loop() {
		run(b, bench.Options{Dir: b.TempDir()}, cases)
	}
	used := processorTime(b) - before
	b.ReportMetric(used.Seconds()*1000/float64(b.N*len(cases)), "ms/case")
}
