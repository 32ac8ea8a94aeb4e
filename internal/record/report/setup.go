package report

import (
	"reflect"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/record/tally"
)

// head is the top of the report. A run that was resumed, or that ran on several benches, may have several of each.
type head struct {
	Labs, Operators, Samples, Notes []string
	Programs                        []record.Program
	Options                         []string
}

// device is one of the run's own bench, or of the worker that Bench names.
type device struct {
	record.Device
	Bench string
}

// setups is what the journal says of who ran the cases, and on what.
type setups struct {
	Head      head
	Equipment []device
	// Benches are the settings of each bench, once. The journals of the first release have none.
	Benches []*record.Setup

	worker string // of the present attempt
}

func (s *setups) take(e record.Event) {
	switch {
	case e.RunStart != nil && e.RunStart.Program != nil:
		addNew(&s.Head.Programs, *e.RunStart.Program)
	case e.CaseStart != nil:
		s.worker = e.CaseStart.Bench
	case e.Device != nil:
		addNew(&s.Equipment, device{*e.Device, s.worker})
	case e.Setup != nil:
		s.add(*e.Setup)
	}
}

func (s *setups) add(setup record.Setup) {
	h := &s.Head
	addNew(&h.Labs, setup.Head.Lab)
	addNew(&h.Operators, setup.Head.Operator)
	addNew(&h.Samples, setup.Head.Sample)
	addNew(&h.Notes, setup.Head.Note)
	addNew(&h.Programs, setup.Program)
	addNew(&h.Options, setup.Options...)

	setup.Head, setup.Program, setup.Options = record.Head{}, record.Program{}, nil
	isKnown := slices.ContainsFunc(s.Benches, func(known *record.Setup) bool { return reflect.DeepEqual(*known, setup) })
	if setup.Bench != "" && !isKnown {
		s.Benches = append(s.Benches, &setup)
	}
}

// addNew adds the items that are not empty, and that the list lacks.
func addNew[T comparable](list *[]T, items ...T) {
	var empty T
	for _, item := range items {
		if item != empty && !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
}

// part is the cases of one origin, which are counted apart from the others.
type part struct {
	Origin record.Origin
	// Title is empty if no case of the run tells its origin.
	Title   string
	Groups  []group
	Details []*details
}

// Parts leave out the origins that have no case.
func (p *page) Parts() (parts []part) {
	known := []part{
		{Origin: record.From3GPP, Title: "3GPP's cases"},
		{Origin: record.Derived, Title: "Derived cases"},
		{Origin: record.Own, Title: "Cases of our own"},
	}
	rest := slices.Clone(p.Cases)
	for _, next := range known {
		isOfPart := func(c *tally.Case) bool { return c.Origin == next.Origin }
		cases := slices.DeleteFunc(slices.Clone(rest), func(c *tally.Case) bool { return !isOfPart(c) })
		parts, rest = p.appendPart(parts, next, cases), slices.DeleteFunc(rest, isOfPart)
	}
	if len(parts) == 0 {
		return p.appendPart(parts, part{}, rest)
	}
	return p.appendPart(parts, part{Title: "Origin not recorded"}, rest)
}

func (p *page) appendPart(parts []part, next part, cases []*tally.Case) []part {
	if len(cases) == 0 {
		return parts
	}
	next.Groups = groupsOf(cases)
	for _, c := range cases {
		next.Details = append(next.Details, p.detailsOf(c))
	}
	return append(parts, next)
}

// purpose is a test purpose over the attempts at its case.
type purpose struct {
	Number int
	Text   string
	Counts tally.Counts
}

// TestPurposes has those that have no verdict too.
func (d *details) TestPurposes() (list []purpose) {
	var numbers []int
	for n := range d.PurposeTexts {
		numbers = append(numbers, n)
	}
	for n := range d.Purposes {
		numbers = append(numbers, n)
	}
	slices.Sort(numbers)
	for _, n := range slices.Compact(numbers) {
		list = append(list, purpose{n, d.PurposeTexts[n], d.Purposes[n]})
	}
	return list
}
