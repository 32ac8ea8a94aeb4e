package result

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/record"
)

const (
	jsonName  = "result.json"
	junitName = "junit.xml"
)

// Rebuild makes result.json and junit.xml of a run folder again from its journal.
func Rebuild(dir string) error {
	files := NewFiles(dir)
	defer files.Close()
	if err := record.Skim(dir, files); err != nil {
		return err
	}
	return files.Write()
}

// Write replaces result.json and junit.xml in dir, each in one move.
func (r *Result) Write(dir string) error { return (&Files{dir: dir, result: *r}).Write() }

// Files is a record.Sink that makes the same files as Result. It encodes each finished attempt once
// and keeps it on disk, so its memory does not grow with the run.
type Files struct {
	dir         string
	result      Result // without the attempts that are in the scratch files
	json, junit scratch
	totals      junitTotals
	err         error

	dueAfter int // attempts
	dueAt    time.Time
}

// NewFiles returns the Files of a run folder.
func NewFiles(dir string) *Files { return &Files{dir: dir} }

// Take implements record.Sink.
func (f *Files) Take(e record.Event) {
	f.result.Take(e)
	if last := len(f.result.Cases) - 1; e.CaseEnd != nil && last >= 0 && !f.result.Cases[last].Unfinished {
		asJSON, asJUnit, err := encode(f.result.Cases[last], &f.totals)
		f.err = cmp.Or(f.err, err, f.json.add(f.dir, asJSON), f.junit.add(f.dir, asJUnit))
		f.result.Cases = slices.Delete(f.result.Cases, last, last+1)
	}
}

// encode gives an attempt as it stands in each file, and counts it.
func encode(c Case, totals *junitTotals) (asJSON, asJUnit []byte, err error) {
	separator := ",\n  "
	if totals.Tests == 0 {
		separator = "\n  "
	}
	asJSON, jsonErr := indented(c, "  ")
	asJUnit, err = totals.add(c)
	return append([]byte(separator), asJSON...), asJUnit, cmp.Or(jsonErr, err)
}

func indented[T Result | Case](value T, prefix string) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(prefix, " ")
	err := encoder.Encode(value)
	return bytes.TrimSpace(b.Bytes()), err
}

// Refresh is Write for a run that goes on. It writes when the files have grown by a part in 32, or
// when that takes at most 1 % of the time, so a long run does not spend its time copying.
func (f *Files) Refresh() {
	if began := time.Now(); f.totals.Tests >= f.dueAfter || began.After(f.dueAt) {
		_ = f.Write() // the last Write reports what is wrong
		f.dueAfter, f.dueAt = f.totals.Tests+f.totals.Tests/32, began.Add(100*time.Since(began))
	}
}

// Write replaces result.json and junit.xml, each in one move.
func (f *Files) Write() error {
	var restJSON, restJUnit bytes.Buffer
	head, totals, err := f.result, f.totals, f.err
	for _, c := range head.Cases {
		asJSON, asJUnit, encodeErr := encode(c, &totals)
		restJSON.Write(asJSON)
		restJUnit.Write(asJUnit)
		err = cmp.Or(err, encodeErr)
	}
	unended, unendedErr := head.junitUnended(&totals)
	restJUnit.Write(unended)
	head.Cases = []Case{}
	jsonHead, jsonErr := indented(head, "")
	junitHead, junitErr := head.junitHead(totals)
	junitEnd, endErr := head.junitEnd()
	if err := cmp.Or(err, unendedErr, jsonErr, junitErr, endErr); err != nil {
		return err
	}
	return cmp.Or(
		f.replace(jsonName, bytes.NewReader(bytes.TrimSuffix(jsonHead, []byte("]\n}"))), f.json.reader(), &restJSON, strings.NewReader("\n ]\n}\n")),
		f.replace(junitName, bytes.NewReader(junitHead), f.junit.reader(), &restJUnit, strings.NewReader(junitEnd)))
}

func (f *Files) replace(name string, pieces ...io.Reader) error {
	return record.Replace(filepath.Join(f.dir, name), func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(pieces...))
		return err
	})
}

// Close frees the scratch files.
func (f *Files) Close() {
	f.json.close()
	f.junit.close()
}

// scratch is a file that goes with its process, where the system lets an open file lose its name.
type scratch struct {
	file *os.File
	size int64
}

func (s *scratch) add(dir string, data []byte) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp(dir, ".scratch-"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name())
	}
	n, err := s.file.Write(data)
	s.size += int64(n)
	return err
}

func (s *scratch) reader() io.Reader { return io.NewSectionReader(s.file, 0, s.size) }

func (s *scratch) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
