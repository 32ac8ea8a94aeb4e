package record

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// JournalName is the journal's file in a run folder: one JSON event a line.
const JournalName = "journal.jsonl"

// Journal appends events to a run folder. Each is written at once, and each finished case reaches the disk.
type Journal struct {
	file    *os.File
	encoder *json.Encoder
	err     error
}

// CreateJournal makes the folder if need be. It refuses one that holds a run.
func CreateJournal(dir string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the run folder: %w", err)
	}
	file, err := os.OpenFile(filepath.Join(dir, JournalName), os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s holds a run already; give --out a new folder", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write to the run folder: %w", err)
	}
	j := &Journal{file: file, encoder: json.NewEncoder(file)}
	j.encoder.SetEscapeHTML(false)
	return j, nil
}

// Take implements Sink. After a write has failed it writes no more, so only the last line can be torn.
func (j *Journal) Take(e Event) {
	if j.err == nil {
		j.err = j.encoder.Encode(e)
	}
	if j.err == nil && e.CaseEnd != nil {
		j.err = j.file.Sync()
	}
}

// Close returns the first error of the journal's life.
func (j *Journal) Close() error { return cmp.Or(j.err, j.file.Close()) }
