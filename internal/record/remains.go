package record

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// maxResultHead is how much of result.json is searched for an attempt.
const maxResultHead = 4 << 20

// refuseRemains keeps a run from starting afresh over the results of one whose journal is gone or emptied.
func refuseRemains(dir string) error {
	err := Read(dir, func(Event) error { return io.EOF }) // the first event is enough
	if !errors.Is(err, ErrNoRun) {
		return nil // the caller judges a journal that is there
	}
	_, err = os.Stat(filepath.Join(dir, JournalName))
	missing, state := errors.Is(err, fs.ErrNotExist), "empty or unreadable"
	if missing {
		state = "missing"
	}
	entries, _ := os.ReadDir(dir)
	var remains []string
	for _, entry := range entries {
		if name := entry.Name(); outlastsJournal(dir, name) || missing && comesAfterJournal(name) {
			remains = append(remains, name)
		}
	}
	if len(remains) == 0 {
		return nil
	}
	return fmt.Errorf("%s holds a run already (%s), but its %s is %s. "+
		"To go on with --resume, put the journal back, uncompressed; else give --out a new folder",
		dir, strings.Join(remains, ", "), JournalName, state)
}

// comesAfterJournal holds for the files that a run makes as soon as it has made its journal.
func comesAfterJournal(name string) bool {
	return slices.Contains([]string{"plan.json", "result.json", "junit.xml", "capture.pcapng"}, name)
}

// outlastsJournal holds for the files that a run cannot have left if it was killed before its first event.
func outlastsJournal(dir, name string) bool {
	if name != "result.json" {
		return name == "report.html" || strings.HasPrefix(name, JournalName) && name != JournalName
	}
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, maxResultHead))
	return bytes.Contains(head, []byte(`"verdict":`))
}
