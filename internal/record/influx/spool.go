package influx

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

const (
	spoolName   = "influx-spool"
	markName    = "influx.json"
	spoolFormat = 1
	maxBatch    = 16 << 20
)

// batchHeader is a comment in line protocol.
var batchHeader = fmt.Sprintf("# mcxbench spool, format %d\n", spoolFormat)

// spool holds the points of each finished attempt, in a numbered file, until the store has them. The
// journal can make them again, so nothing here need survive a power cut.
type spool struct{ dir string }

// mark says how many attempts, from the first on, a store has.
type mark struct {
	Format  int    `json:"format"`
	Virtual bool   `json:"virtual"`
	Store   string `json:"store"`
	Sent    int    `json:"sent"`
}

func (s spool) batch(n int) string {
	return filepath.Join(s.dir, spoolName, fmt.Sprintf("%07d.lp", n))
}

func (s spool) put(n int, lines string) error {
	if err := os.MkdirAll(filepath.Join(s.dir, spoolName), 0o777); err != nil {
		return err
	}
	return os.WriteFile(s.batch(n), []byte(batchHeader+lines), 0o666)
}

func (s spool) get(n int) (string, error) {
	data, err := userfile.ReadWithin(s.batch(n), maxBatch)
	if err != nil {
		return "", fmt.Errorf("%s: %w", s.batch(n), err)
	}
	lines, ours := strings.CutPrefix(string(data), batchHeader)
	if !ours || !strings.HasSuffix(lines, "\n") {
		err = fmt.Errorf("%s is damaged, or of another format", s.batch(n))
	}
	return lines, err
}

// sent is 0 for another store or a damaged mark: sending again does no harm.
func (s spool) sent(store string) int {
	var m mark
	if data, err := userfile.ReadWithin(filepath.Join(s.dir, markName), 1<<16); err != nil || json.Unmarshal(data, &m) != nil || m.Format != spoolFormat || m.Store != store {
		return 0
	}
	return max(m.Sent, 0)
}

// done drops the last attempt that the mark counts.
func (s spool) done(m mark) {
	m.Format = spoolFormat
	data, _ := json.Marshal(m)
	_ = record.ReplaceWith(filepath.Join(s.dir, markName), append(data, '\n'))
	_ = os.Remove(s.batch(m.Sent))
}

// tidy removes the folder if it is empty.
func (s spool) tidy() { _ = os.Remove(filepath.Join(s.dir, spoolName)) }
