package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"mcxbench/bench"
)

// roomPerAttempt rounds up what an attempt takes on the virtual bench (docs/performance.md).
const roomPerAttempt = 1 << 20

// checkFolder says whether a run of so many attempts can be written to dir.
func checkFolder(dir string, attempts int) bench.Finding {
	finding := func(health bench.Health, format string, args ...any) bench.Finding {
		return bench.Finding{Part: "results", Health: health, Text: dir + fmt.Sprintf(format, args...)}
	}
	at, err := tryFolder(dir)
	if err != nil {
		return finding(bench.Problem, " cannot be written: %v; give another --out", err)
	}
	free, err := freeSpace(at)
	switch {
	case err != nil:
		return finding(bench.Warning, " can be written, but its free space is unknown: %v", err)
	case free/roomPerAttempt < uint64(attempts):
		return finding(bench.Warning, " has %d MiB free, and %d attempts may take %d MiB; make room, or give another --out", free>>20, attempts, uint64(attempts)*roomPerAttempt>>20)
	}
	return finding(bench.Healthy, " can be written, and has %.1f GiB free", float64(free)/(1<<30))
}

// tryFolder writes to the nearest folder that exists, returns it, and leaves nothing behind.
func tryFolder(dir string) (string, error) {
	for at := filepath.Clean(dir); ; at = filepath.Dir(at) {
		f, err := os.CreateTemp(at, ".mcxbench-doctor")
		if errors.Is(err, fs.ErrNotExist) && at != filepath.Dir(at) {
			continue
		}
		if err == nil {
			_, err = f.Write(make([]byte, roomPerAttempt))
			err = errors.Join(err, f.Sync(), f.Close(), os.Remove(f.Name()))
		}
		return at, err
	}
}
