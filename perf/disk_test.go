package perf

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/record/report"
	"mcxbench/internal/testenv"
)

// BenchmarkDisk gives the size of a run's folder for each case, and that of its report.html. All the cases pass.
func BenchmarkDisk(b *testing.B) {
	for b.Loop() {
		dir, cases := b.TempDir(), all(b)
		run(b, bench.Options{Dir: dir}, cases)
		page, err := os.Stat(filepath.Join(dir, report.Name))
		testenv.Check(b, err)
		b.ReportMetric(float64(len(cases)), "cases")
		b.ReportMetric(float64(sizeOf(b, dir))/1e3/float64(len(cases)), "kB/case")
		b.ReportMetric(float64(page.Size())/1e6, "MB-report")
	}
}

func sizeOf(b *testing.B, dir string) (size int64) {
	testenv.Check(b, filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return err
	}))
	return size
}
