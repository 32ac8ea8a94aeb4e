package record

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"mcxbench/internal/lock"
)

// JournalName is the journal's file in a run folder: one JSON event a line.
const JournalName = "journal.jsonl"

// Journal appends events to a run folder, which it keeps to itself. Each event is written at once, and
// each finished case reaches the disk.
type Journal struct {
	// OnError, unless nil, hears of the first write that fails.
	OnError func(error)

	file *os.File
	line bytes.Buffer
	torn bool // the file ends inside a line
	err  error

	documents documents
}

// CreateJournal makes the folder if need be. It refuses one that holds a run.
func CreateJournal(dir string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the run folder: %w", err)
	}
	j, size, err := openJournal(dir)
	if err == nil && size > 0 {
		_ = j.Close()
		return nil, fmt.Errorf("%s holds a run already; give --out a new folder, or go on with --resume", dir)
	}
	return j, err
}

// ContinueJournal opens the journal of a run that is to go on. The next event must be a Resume, or,
// if the run never got as far as its own, the RunStart.
func ContinueJournal(dir string) (j *Journal, started bool, err error) {
	j, size, err := openJournal(dir)
	if err != nil {
		return nil, false, err
	}
	if err = Skim(dir); errors.Is(err, ErrNoRun) {
		err = os.Truncate(j.file.Name(), 0)
	} else if err == nil {
		last := make([]byte, 1)
		_, err = j.file.ReadAt(last, size-1)
		j.torn, started = last[0] != '\n', true
	}
	if err != nil {
		_ = j.Close()
		return nil, false, err
	}
	return j, started, nil
}

func openJournal(dir string) (j *Journal, size int64, err error) {
	if err := refuseRemains(dir); err != nil {
		return nil, 0, err
	}
	file, err := os.OpenFile(filepath.Join(dir, JournalName), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, 0, fmt.Errorf("cannot write to the run folder: %w", err)
	}
	// A network share that has no locks is no reason to refuse.
	if err := lock.File(file); errors.Is(err, lock.ErrHeld) {
		_ = file.Close()
		return nil, 0, fmt.Errorf("%s is %w: its run is still going on", dir, err)
	}
	info, err := file.Stat()
	if err != nil {
		_ = file.Close()
		return nil, 0, err
	}
	syncFolder(dir)
	syncFolder(filepath.Dir(filepath.Clean(dir)))
	return &Journal{file: file}, info.Size(), nil
}

// Take implements Sink. After a write has failed it writes no more, so only the last line can be torn.
func (j *Journal) Take(e Event) {
	if j.err != nil {
		return
	}
	if j.err = j.write(e); j.err == nil && (e.CaseEnd != nil || e.RunStart != nil || e.Resume != nil || e.RunEnd != nil) {
		j.err = j.file.Sync()
	}
	if j.err != nil && j.OnError != nil {
		j.OnError(j.err)
	}
}

func (j *Journal) write(e Event) error {
	j.line.Reset()
	if j.torn {
		j.line.WriteByte('\n')
	}
	if e.HTTP != nil {
		e.HTTP = j.documents.fold(e.HTTP)
	}
	encoder := json.NewEncoder(&j.line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(e); err != nil {
		return err
	}
	if j.line.Len() > MaxLine {
		return j.write(Event{Time: e.Time, Wall: e.Wall, Note: &Note{Text: fmt.Sprintf("an event of %d bytes was left out of the journal", j.line.Len()), Warning: true}})
	}
	j.torn = false
	_, err := j.file.Write(j.line.Bytes())
	return err
}

// Behind passes on to a later sink only the events that the journal holds, or all if j is nil.
func (j *Journal) Behind(sink Sink) Sink {
	return SinkFunc(func(e Event) {
		if j == nil || j.err == nil {
			sink.Take(e)
		}
	})
}

// Close returns the first error of the journal's life.
func (j *Journal) Close() error { return cmp.Or(j.err, lock.Close(j.file)) }
