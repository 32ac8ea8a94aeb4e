// Package report derives report.html from the journal. The page has no script and fetches nothing.
package report

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/record/checksums"
)

// Name is the report's file in a run folder.
const Name = "report.html"

// linkedFolder holds the ladders that report.html has no room for.
const linkedFolder = "report-files"

// ladderBudget is how many bytes of ladders report.html holds. Repeated problems may fill it to a quarter.
const ladderBudget = 16 << 20

// passBudget is how many bytes of ladders of passes it takes. Later ones are short, and are linked.
const passBudget = 512 << 10

// Write makes the report of a run folder, which may be that of a run that goes on or was killed.
func Write(dir string) error { return write(dir, ladderBudget, false) }

// WriteWhole is Write with no ladder and no table made short.
func WriteWhole(dir string) error { return write(dir, ladderBudget, true) }

// write holds one attempt in memory at a time. Ladders wait in a file until it is known which matter most.
func write(dir string, budget int64, whole bool) error {
	p := &page{}
	var spool *os.File
	defer func() {
		if spool != nil {
			_ = spool.Close()
			_ = os.Remove(spool.Name())
		}
	}()
	var spooled, ofPasses int64
	var ladder bytes.Buffer
	attempts := &assembler{done: func(a *attempt) error {
		ladder.Reset()
		entry := p.add(a)
		passed := a.Verdict == record.Pass
		if passed && ofPasses >= passBudget {
			entry.rank = laterPass
		}
		if entry.brief && !whole {
			a.abridgeTables()
		}
		if passed && entry.rank == laterPass && !whole {
			a.shorten()
		}
		if err := templates.ExecuteTemplate(&ladder, "attempt", a); err != nil {
			return err
		}
		entry.ladder = io.NewSectionReader(spool, spooled, int64(ladder.Len()))
		n, err := ladder.WriteTo(spool)
		spooled += n
		if passed {
			ofPasses += n
		}
		return err
	}}
	err := record.Read(dir, func(e record.Event) (err error) {
		if spool == nil { // only now is dir known to hold a run
			if spool, err = os.CreateTemp(dir, ".report-*"); err != nil {
				return err
			}
			_ = os.Remove(spool.Name()) // so that a kill leaves nothing, where the system allows it
		}
		p.take(e)
		return attempts.take(e)
	})
	if err = cmp.Or(err, attempts.flush()); err != nil {
		return err
	}
	if p.End != nil {
		if p.JournalSum, err = checksums.Of(filepath.Join(dir, record.JournalName)); err != nil {
			return err
		}
	}
	p.place(budget)
	return p.write(dir)
}

// place keeps the ladders that matter most in report.html.
func (p *page) place(budget int64) {
	var used int64
	for _, e := range slices.SortedStableFunc(slices.Values(p.entries), func(a, b *entry) int { return cmp.Compare(a.rank, b.rank) }) {
		room := budget
		if e.rank == repeatedProblem {
			room /= 4
		}
		if e.Linked = e.rank == laterPass || used+e.ladder.Size() > room; !e.Linked {
			used += e.ladder.Size()
		}
	}
}

func (p *page) write(dir string) error {
	if p.HasLinked() {
		if err := p.writeLinked(dir); err != nil {
			return err
		}
	}
	inside := slices.DeleteFunc(slices.Clone(p.entries), func(e *entry) bool { return e.Linked })
	return record.Replace(filepath.Join(dir, Name), func(w io.Writer) error { return p.render(w, "report", inside...) })
}

// writeLinked does not sync its files one by one as record.Replace would, since there may be thousands.
func (p *page) writeLinked(dir string) error {
	folder := filepath.Join(dir, linkedFolder)
	err := cmp.Or(os.MkdirAll(folder, 0o777), os.WriteFile(filepath.Join(folder, "style.css"), []byte(styles()), 0o666))
	var content bytes.Buffer
	for _, e := range p.entries {
		if e.Linked && err == nil {
			content.Reset()
			name := filepath.Join(dir, filepath.FromSlash(e.file()))
			err = cmp.Or(p.render(&content, "linked", e), os.WriteFile(name, content.Bytes(), 0o666))
		}
	}
	return err
}

// render writes a template and the ladders that follow it.
func (p *page) render(w io.Writer, template string, ladders ...*entry) error {
	err := templates.ExecuteTemplate(w, template, p)
	for _, e := range ladders {
		if err == nil {
			_, err = io.Copy(w, e.ladder)
		}
	}
	return err
}
