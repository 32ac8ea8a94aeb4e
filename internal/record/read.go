package record

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// MaxLine is the limit of a journal line.
const MaxLine = 16 << 20

// ErrNoRun means that a folder has no journal, or one whose first line was never completed.
var ErrNoRun = errors.New("holds no run")

// Read hands over the events of a run folder in order, the RunStart first, and stops at the first
// error of each, which it returns as it is. The run may still be going on.
//
// A kill or a power cut can tear only what follows the last CaseEnd, so a line that cannot be read is
// passed over if the journal ends, or a Resume comes, before the next CaseEnd. Any other is an error.
func Read(dir string, each func(Event) error) error { return readFolder(dir, decode, each) }

func readFolder(dir string, decode decoder, each func(Event) error) error {
	file, err := os.Open(filepath.Join(dir, JournalName))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s %w: it has no %s", dir, ErrNoRun, JournalName)
	}
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return read(file.Name(), file, decode, each)
}

func read(name string, from io.Reader, decode decoder, each func(Event) error) error {
	in := bufio.NewReaderSize(from, 64<<10)
	var line []byte
	var torn error
	var served documents
	for n, started := 1, false; ; n++ {
		var err error
		if line, err = readLine(in, line[:0]); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		last := err != nil
		e, err := decode(line)
		switch {
		case errors.Is(err, errNewer):
			return fmt.Errorf("%s:%d: %w", name, n, err)
		case !started && err != nil && last:
			return fmt.Errorf("%s %w: its first line is not whole", name, ErrNoRun)
		case !started && e.RunStart == nil:
			return fmt.Errorf("%s:%d: this is not the journal of a run: it does not begin with run_start", name, n)
		case err != nil && torn == nil:
			torn = fmt.Errorf("%s:%d: the line is damaged: %w. Delete it to use the rest", name, n, err)
		case err != nil:
		case e.CaseEnd != nil && torn != nil:
			return torn
		case started && e.RunStart != nil:
			return fmt.Errorf("%s:%d: a second run begins; a journal holds one", name, n)
		default:
			if started = true; e.Resume != nil {
				torn = nil
			}
			served.unfold(e.HTTP)
			if err := each(e); err != nil {
				return err
			}
		}
		if last {
			return nil
		}
	}
}

// readLine keeps little more than MaxLine of a longer line.
func readLine(in *bufio.Reader, line []byte) ([]byte, error) {
	for {
		piece, err := in.ReadSlice('\n')
		if len(line) <= MaxLine {
			line = append(line, piece...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

var errNewer = errors.New("a newer mcxbench wrote this journal")

type decoder func(line []byte) (Event, error)

func decode(line []byte) (e Event, err error) {
	if len(line) > MaxLine {
		return e, fmt.Errorf("it is over the limit of %d bytes", MaxLine)
	}
	// A value of the wrong type does not stop the decoder, so the format of a newer journal is still found.
	err = json.Unmarshal(line, &e)
	format := 0
	if e.RunStart != nil {
		format = e.RunStart.Format
	} else if e.Resume != nil {
		format = e.Resume.Format
	}
	if format > Format {
		err = fmt.Errorf("%w: its format is %d, and this one reads up to %d", errNewer, format, Format)
	}
	if err != nil {
		return Event{}, err
	}
	return e, nil
}

// Replay is Read into sinks.
func Replay(dir string, sinks ...Sink) error { return Read(dir, into(sinks)) }

// Skim is Replay for sinks that have no use for checks, which are about half of a journal. Of such an event
// they get only the time.
func Skim(dir string, sinks ...Sink) error { return readFolder(dir, skim, into(sinks)) }

// skim still finds a check that is torn. One that is not laid out as Journal writes it is decoded whole.
func skim(line []byte) (Event, error) {
	const headSize = 128 // two times, and the name of the event
	head := line[:min(len(line), headSize)]
	times, _, isCheck := bytes.Cut(head, []byte(`,"check":{`))
	if isCheck && len(line) <= MaxLine && bytes.Count(times, []byte("{")) == 1 && json.Valid(line) {
		line = append(bytes.Clone(times), '}')
	}
	return decode(line)
}

func into(sinks []Sink) func(Event) error {
	return func(e Event) error {
		for _, sink := range sinks {
			sink.Take(e)
		}
		return nil
	}
}
