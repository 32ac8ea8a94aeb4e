package influx

import (
	"os"
	"path/filepath"
	"testing"

	"mcxbench/internal/testenv"
)

func FuzzSpool(f *testing.F) {
	f.Add([]byte(batchHeader + "m v=1 1\n"))
	f.Add([]byte(`{"format":1,"store":"s","sent":-3}`))
	s := spool{f.TempDir()}
	testenv.Check(f, s.put(1, ""))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, name := range []string{s.batch(1), filepath.Join(s.dir, markName)} {
			testenv.Check(t, os.WriteFile(name, data, 0o600))
		}
		if lines, err := s.get(1); err == nil && batchHeader+lines != string(data) || s.sent("s") < 0 {
			t.Errorf("got %q and %d", lines, s.sent("s"))
		}
	})
}
