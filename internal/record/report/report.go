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
)

// Name is the report's file in a run folder.
const Name = "report.html"

// linkedFolder holds the ladders that report.html has no room for.
const linkedFolder = "report-files"

// ladderBudget is how many bytes of ladders report.html holds. Repeated problems may fill it to a quarter.
const ladderBudget = 16 << 20

// Write makes the report of a run folder, which may be that of a run that goes on or was killed.
func Write(dir string) error { return write(dir, ladderBudget) }

// write holds one attempt in memory at a time. Ladders wait in a file until it is known which matter most.
func write(dir string, budget int64) error {
	p := &page{}
	var spool *os.File
	defer func() {
		if spool != nil {
			_ = spool.Close()
			_ = os.Remove(spool.Name())
		}
	}()
	var spooled int64
	var ladder bytes.Buffer
	attempts := &assembler{done: func(a *attempt) error {
		ladder.Reset()
		entry := p.add(a)
		if entry.brief {
			a.abridgeTables()
		}
		if err := templates.ExecuteTemplate(&ladder, "attempt", a); err != nil {
			return err
		}
		entry.ladder = io.NewSectionReader(spool, spooled, int64(ladder.Len()))
		n, err := ladder.WriteTo(spool)
		spooled += n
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
		if e.Linked = e.rank == passingRepeat || used+e.ladder.Size() > room; !e.Linked {
			used += e.ladder.Size()
		}
	}
}

func (p *page) write(dir string) error {
	var inside []*entry
	var content bytes.Buffer
	for _, e := range p.entries {
		if !e.Linked {
			inside = append(inside, e)
			continue
		}
		// There may be thousands, so they are not synced one by one as record.Replace would.
		content.Reset()
		name := filepath.Join(dir, filepath.FromSlash(e.file()))
		if err := cmp.Or(p.render(&content, "linked", e), os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, content.Bytes(), 0o666)); err != nil {
			return err
		}
	}
	return record.Replace(filepath.Join(dir, Name), func(w io.Writer) error { return p.render(w, "report", inside...) })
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
