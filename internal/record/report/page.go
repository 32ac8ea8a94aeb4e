package report

import (
	"fmt"
	"io"
	"slices"
	"time"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

const (
	maxWarnings = 100
	// maxListed keeps a night of remarks that differ in their figures from filling the page. Each ladder has its own.
	maxListed = 200
)

// page is what the report says of the run as a whole.
type page struct {
	tally.Run
	setups
	// JournalSum is empty unless the run has ended.
	JournalSum   string
	Warnings     []*counted
	MoreWarnings int
	// CaseDeviations are those that only some cases have.
	CaseDeviations []*listed
	Remarks, Notes []*listed
	Waivers        []*waiver

	inCase   string // what a warning begins with
	entries  []*entry
	problems []*problem
	details  map[string]*details
}

type counted struct {
	Text  string
	Count int
}

// listed is a deviation, a remark or a note, with the cases that have it.
type listed struct {
	Text  string
	Cases []string
}

// details is what the report knows of a case beyond its tally.
type details struct {
	*tally.Case
	PurposeTexts map[int]string
	Entries      []*entry
	Remarked     bool
	Timers       []*timer
	Positions    []*position
}

// entry is what is kept of an attempt once its ladder is written.
type entry struct {
	Number, Attempt int
	Verdict         record.Verdict
	Linked          bool
	Evidence        []evidenceFile

	rank   rank
	brief  bool // its tables show only the rows that were broken or waived
	ladder *io.SectionReader
}

// rank is an attempt's claim to a place in report.html itself.
type rank int

const (
	firstFailure rank = iota
	firstProblem
	firstOfCase
	repeatedProblem
	// laterPass is a repeat, or a pass that comes when report.html has enough of them.
	laterPass
)

// Link leads from report.html to the attempt's ladder.
func (e *entry) Link() string {
	// The anchor lies inside the fold, which a browser opens to show it.
	anchor := fmt.Sprint("#run-", e.Number)
	if e.Linked {
		return e.file() + anchor
	}
	return anchor
}

func (e *entry) file() string { return fmt.Sprintf("%s/%d.html", linkedFolder, e.Number) }

func (p *page) take(e record.Event) {
	p.Take(e)
	p.setups.take(e)
	switch {
	case e.CaseStart != nil:
		p.inCase = e.CaseStart.ID + ": "
	case e.CaseEnd != nil || e.Resume != nil:
		p.inCase = ""
	case e.Note != nil && e.Note.Warning:
		p.warn(p.inCase + e.Note.Text)
	}
}

func (p *page) warn(text string) {
	switch i := slices.IndexFunc(p.Warnings, func(w *counted) bool { return w.Text == text }); {
	case i >= 0:
		p.Warnings[i].Count++
	case len(p.Warnings) < maxWarnings:
		p.Warnings = append(p.Warnings, &counted{text, 1})
	default:
		p.MoreWarnings++
	}
}

func (p *page) detailsOf(c *tally.Case) *details {
	if p.details == nil {
		p.details = map[string]*details{}
	}
	if p.details[c.ID] == nil {
		p.details[c.ID] = &details{Case: c}
	}
	return p.details[c.ID]
}

func (p *page) add(a *attempt) *entry {
	d := p.detailsOf(p.Case(a.ID))
	d.PurposeTexts = a.PurposeTexts
	e := &entry{Number: a.Number, Attempt: a.Attempt, Verdict: a.Verdict, rank: firstOfCase}
	e.Evidence = evidenceOf(a.Evidence)
	if slices.ContainsFunc(d.Entries, func(o *entry) bool { return o.Verdict == a.Verdict }) {
		e.rank, e.brief = laterPass, true
	}
	p.entries, d.Entries = append(p.entries, e), append(d.Entries, e)
	if a.Verdict == cutShort {
		e.rank, e.brief = firstOfCase, false
		return e
	}
	if a.Verdict != record.Pass {
		p.addProblem(d.Case, a, e)
	}
	for _, s := range a.Steps {
		for _, t := range s.Timers {
			d.Timers = mergeTimer(d.Timers, t)
		}
		for _, position := range s.Positions {
			d.Positions = mergePosition(d.Positions, position)
		}
	}
	p.addWaivers(a)
	p.CaseDeviations = list(p.CaseDeviations, a.OwnDeviations, a.ID)
	p.Remarks, p.Notes = list(p.Remarks, a.Remarks, a.ID), list(p.Notes, a.Notes, a.ID)
	d.Remarked = d.Remarked || len(a.Remarks) > 0
	return e
}

func list(all []*listed, texts []string, caseID string) []*listed {
	for _, text := range texts {
		switch i := slices.IndexFunc(all, func(l *listed) bool { return l.Text == text }); {
		case i < 0 && len(all) < maxListed:
			all = append(all, &listed{text, []string{caseID}})
		case i >= 0 && !slices.Contains(all[i].Cases, caseID):
			all[i].Cases = append(all[i].Cases, caseID)
		}
	}
	return all
}

// Details are in the order of the plan.
func (p *page) Details() (list []*details) {
	for _, c := range p.Cases {
		list = append(list, p.detailsOf(c))
	}
	return list
}

// group is the cases in one state.
type group struct {
	State record.Verdict
	Cases []*tally.Case
}

func (p *page) Groups() []group { return groupsOf(p.Cases) }

func groupsOf(all []*tally.Case) (groups []group) {
	states := []record.Verdict{
		record.Fail, tally.Flaky, record.Inconc, record.Error, tally.NotRun, record.Skipped, record.NotApplicable, record.Pass,
	}
	for _, state := range states {
		cases := slices.DeleteFunc(slices.Clone(all), func(c *tally.Case) bool { return c.Counts.State() != state })
		if len(cases) > 0 {
			groups = append(groups, group{state, cases})
		}
	}
	return groups
}

// Derived counts the cases that are not 3GPP's text, though they have its titles.
func (p *page) Derived() (n int) {
	for _, c := range p.Cases {
		if c.Origin == record.Derived {
			n++
		}
	}
	return n
}

// Counts are those of all finished attempts.
func (p *page) Counts() tally.Counts {
	counts := tally.Counts{}
	for _, c := range p.Cases {
		for v, n := range c.Counts {
			counts[v] += n
		}
	}
	return counts
}

// Ending says how a run ended that did not simply finish.
func (p *page) Ending() string {
	switch {
	case p.End == nil:
		return "This run has no end: it was killed, or is still going on."
	case p.End.Interrupted:
		return "This run was interrupted."
	case p.End.Stopped != "":
		return "This run stopped early: " + p.End.Stopped
	}
	return ""
}

func (p *page) DeviationCount() int { return len(p.Deviations) + len(p.CaseDeviations) }

func (p *page) VirtualHandset() bool { return slices.Contains(p.VirtualDevices, record.Handset) }

func (p *page) Took() time.Duration { return p.Last.Sub(p.First).Round(time.Second) }

func (p *page) HasLinked() bool {
	return slices.ContainsFunc(p.entries, func(e *entry) bool { return e.Linked })
}

func (p *page) HasWindows() bool {
	return slices.ContainsFunc(p.Details(), func(d *details) bool { return len(d.Timers)+len(d.Positions) > 0 })
}
