package perf

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// BenchmarkMemory gives the peak of the run command, its report included, over about 250 and 2,500 case runs.
func BenchmarkMemory(b *testing.B) {
	program, cases := built(b), len(all(b))
	for b.Loop() {
		for _, runs := range []int{250, 2500} {
			rounds := (runs + cases/2) / cases
			command := exec.CommandContext(b.Context(), program, "run", "--repeat", fmt.Sprint(rounds), "--out", b.TempDir())
			testenv.Check(b, command.Run())
			b.ReportMetric(float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6, fmt.Sprint("MB/", rounds*cases))
		}
	}
}

// BenchmarkLeftBehind counts what ten rounds of all cases leave in the process, after one that has started all that lasts.
func BenchmarkLeftBehind(b *testing.B) {
	after := func(rounds int) (goroutines, descriptors int) {
		run(b, bench.Options{Dir: b.TempDir()}, slices.Repeat(all(b), rounds))
		files, err := os.ReadDir("/proc/self/fd")
		testenv.Check(b, err)
		return runtime.NumGoroutine(), len(files)
	}
	for b.Loop() {
		goroutines, descriptors := after(1)
		nowGoroutines, nowDescriptors := after(10)
		b.ReportMetric(float64(nowGoroutines-goroutines), "goroutines")
		b.ReportMetric(float64(nowDescriptors-descriptors), "descriptors")
	}
}
