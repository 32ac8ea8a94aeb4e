package perf

import (
	"os/exec"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// BenchmarkProcessorTime covers the whole run command: its start, the SS, the virtual devices, the run folder and
// the report. It counts the time in user mode and in the kernel.
func BenchmarkProcessorTime(b *testing.B) {
	program, cases := built(b), len(all(b))
	var used time.Duration
	for b.Loop() {
		command := exec.CommandContext(b.Context(), program, "run", "--out", b.TempDir())
		testenv.Check(b, command.Run())
		used += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	}
	b.ReportMetric(used.Seconds()*1000/float64(b.N*cases), "ms/case")
}
