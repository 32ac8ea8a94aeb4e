package template

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxGot is how many characters of a field the results keep.
const maxGot = 300

// Result is what became of one row.
type Result struct {
	ID            RowID
	Field, Clause string
	// Got comes from the message. It is empty, and Absent is set, for a field that is not there.
	Got    string
	Absent bool
	// Explanation, which may be empty, says what Got means where the row is broken.
	Explanation string
	// Want has the values of the facts, and Wording their names.
	Want, Wording string
	Held          bool
	// Waiver is the reading by which the row lets more pass, if it has one. Waived is set if the row held only by it.
	Waiver string
	Waived bool
	// Unchecked is the reason why the row was not checked, or empty.
	Unchecked string
	// Override is the override that the row comes from, or nil.
	Override *Override

	row    *Row
	within []Selector // the fields that lead from the message to the row's table
	values []string
	facts  Facts
}

// Override replaces a row of a table, or adds one, as a test case's own tables do.
type Override struct {
	// Table is a clause. The override holds in the tables that derive from that one too.
	Table string
	Row   Row
}

// Match holds a message to a table, and returns every row that applies. An error is a fault of the bench.
func Match(t *Table, s *Subject, f Facts, overrides ...*Override) ([]Result, error) {
	var err error
	f.missing = func(fact Fact) {
		err = cmp.Or(err, fmt.Errorf("%s needs %s, which the procedure has not given", t.Clause, fact.Words))
	}
	m := &matching{facts: f, overrides: overrides}
	m.table(t, s, nil)
	results := make([]Result, len(m.results))
	for i, r := range m.results {
		results[i] = *r
	}
	return results, err
}

type matching struct {
	facts     Facts
	overrides []*Override
	results   []*Result
}

// applying is a row whose conditions hold.
type applying struct {
	*Row
	override *Override
}

// applying returns the last such row of each field, in the place of the first.
func (m *matching) applying(t *Table, s *Subject) []applying {
	all := t.allRows()
	rows := make([]applying, 0, len(all))
	add := func(next applying) {
		i := slices.IndexFunc(rows, func(r applying) bool {
			return r.selector.Field == next.selector.Field && (r.body == nil) == (next.body == nil)
		})
		if i < 0 {
			rows = append(rows, next)
		} else {
			rows[i] = next
		}
	}
	for i := range all {
		if r := &all[i]; r.condition == nil || r.condition.holds(s, m.facts) {
			add(applying{Row: r})
		}
	}
	for _, o := range m.overrides {
		if t.derivesFrom(o.Table) {
			r := o.Row
			r.id = RowID{r.clause, r.selector.Field}
			add(applying{&r, o})
		}
	}
	return rows
}

func (m *matching) table(t *Table, s *Subject, within []Selector) {
	for _, r := range m.applying(t, s) {
		if r.body != nil {
			bodies, _ := r.selector.Get(s) // the row that demands the field says why it cannot be read
			for _, body := range bodies {
				m.table(r.body, s.inner(body), append(slices.Clone(within), r.selector))
			}
			continue
		}
		result := m.row(r, s)
		result.within = within
		m.add(&result)
		if r.stops && !result.Held {
			return
		}
	}
}

// add lists a row once for all the bodies that it has met, unless they differ in whether it holds.
func (m *matching) add(next *Result) {
	i := slices.IndexFunc(m.results, func(r *Result) bool {
		return r.ID == next.ID && r.Held == next.Held && r.Waived == next.Waived
	})
	if i < 0 || !next.Held && next.Got != m.results[i].Got {
		m.results = append(m.results, next)
	}
}

func (m *matching) row(r applying, s *Subject) Result {
	result := Result{ID: r.id, Field: r.selector.Field, Clause: r.clause, Override: r.override, row: r.Row, facts: m.facts}
	if result.Unchecked = r.unchecked; r.unchecked != "" {
		return result
	}
	result.Want, result.Wording = r.matcher.words(&m.facts), r.matcher.words(nil)
	if r.waiver != nil {
		result.Waiver = r.waiver.reading
	}
	values, err := r.selector.Get(s)
	if err != nil {
		result.Got = fmt.Sprintf("%.*s", maxGot, err)
		return result
	}
	result.values, result.Absent = values, len(values) == 0
	if result.Got = strings.Join(values, ", "); len(result.Got) > maxGot {
		result.Got = fmt.Sprintf("%.*s", maxGot, result.Got)
	}
	if r.selector.Secret {
		result.Want = result.Wording
		if !result.Absent {
			result.Got = "a value that is not shown"
		}
	}
	c := r.selector.comparing(m.facts)
	result.Held = r.matcher.holds(values, c)
	if !result.Held && r.waiver != nil && r.waiver.matcher.holds(values, c) {
		result.Held, result.Waived = true, true
	}
	if !result.Held && r.explain != nil && len(values) == 1 {
		result.Explanation = r.explain(values[0], m.facts)
	}
	return result
}

// Broken reports whether the row was checked and did not hold.
func (r Result) Broken() bool { return r.Unchecked == "" && !r.Held }
