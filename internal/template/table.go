// Package template holds a message to a table of rows, as the conformance specifications do.
// It is pure: it has no clock, socket or device.
//
// A Row has a Selector, which gives what came, and a Matcher, which gives what is wanted.
// So both are true whether the row holds or not.
package template

import (
	"cmp"
	"slices"
	"sync"
)

// Table is a message table of a specification.
type Table struct {
	// Clause names it, as in "TS 36.579-1 5.5.2.2.1-1".
	Clause string
	Title  string
	// From is the table that it derives from, or nil. Its own rows replace those of the same field.
	From *Table
	Rows Rows

	once sync.Once
	all  Rows
}

// Row is one line of a Table. Of the rows for one field whose conditions hold, the last applies.
// So a default comes first, and the rows with a condition follow it.
type Row struct {
	selector  Selector
	matcher   Matcher
	condition Condition // nil for always
	clause    string    // empty for the table's
	id        RowID     // set by allRows

	waiver    *waiver
	unchecked string // the reason, for a row that is not checked
	body      *Table // for a row that leads to another table
	stops     bool
	explain   func(got string, f Facts) string
}

// waiver lets more pass than the table does.
type waiver struct {
	matcher Matcher
	reading string
}

// Check is a row that a message must fit.
func Check(field Selector, want Matcher) Row { return Row{selector: field, matcher: want} }

// Unchecked is a row of the specification that cannot be checked here.
func Unchecked(field, reason string) Row {
	return Row{selector: Selector{Field: field}, unchecked: reason}
}

// Body holds each value of a field to a table of its own. Whether the field must be there is another row's matter.
func Body(field Selector, table *Table) Row { return Row{selector: field, body: table} }

// When adds conditions, all of which must hold for the row to apply.
func (r Row) When(conditions ...Condition) Row {
	if r.condition != nil {
		conditions = append([]Condition{r.condition}, conditions...)
	}
	r.condition = All(conditions...)
	return r
}

// Waive lets what fits also pass with a remark. The reading says why, in a sentence.
func (r Row) Waive(also Matcher, reading string) Row {
	r.waiver = &waiver{also, reading}
	return r
}

// Per names the source of a row that is not the table's own, such as a core specification.
func (r Row) Per(clause string) Row {
	r.clause = clause
	return r
}

// Explain gives a broken row words that go on from a value, as in "which is 100 m off". They may be empty.
func (r Row) Explain(explain func(got string, f Facts) string) Row {
	r.explain = explain
	return r
}

// Stops marks a row without which the rows after it mean nothing, such as that a body can be read.
func (r Row) Stops() Row {
	r.stops = true
	return r
}

// Rows are lines of a table.
type Rows []Row

// Lines is a Row or Rows.
type Lines interface{ rows() Rows }

func (r Row) rows() Rows   { return Rows{r} }
func (rs Rows) rows() Rows { return rs }

// Per is Row.Per for each row.
func (rs Rows) Per(clause string) Rows {
	cited := make(Rows, len(rs))
	for i, r := range rs {
		cited[i] = r.Per(clause)
	}
	return cited
}

// Join puts single rows and groups of rows into one list.
func Join(lines ...Lines) (all Rows) {
	for _, l := range lines {
		all = append(all, l.rows()...)
	}
	return all
}

// When adds conditions to each row.
func (rs Rows) When(conditions ...Condition) Rows {
	rs = slices.Clone(rs)
	for i := range rs {
		rs[i] = rs[i].When(conditions...)
	}
	return rs
}

// allRows are those of the table that t derives from, and then its own. Each has its clause and its ID.
func (t *Table) allRows() Rows {
	t.once.Do(func() {
		if t.From != nil {
			t.all = slices.Clone(t.From.allRows())
		}
		for _, r := range t.Rows {
			r.clause, r.id = cmp.Or(r.clause, t.Clause), RowID{t.Clause, r.selector.Field}
			if r.condition != nil {
				r.id.Row += " [" + r.condition.String() + "]"
			}
			t.all = append(t.all, r)
		}
	})
	return t.all
}

// derivesFrom reports whether t is the table of that clause, or derives from it.
func (t *Table) derivesFrom(clause string) bool {
	return t != nil && (t.Clause == clause || t.From.derivesFrom(clause))
}

// RowID names a row among all tables.
type RowID struct {
	// Table is the clause of the table that lists it. Row is its field, with its conditions.
	Table, Row string
}

// Reach lists t, the tables that it derives from, and those of its bodies, each once.
func Reach(tables ...*Table) (all []*Table) {
	var visit func(*Table)
	visit = func(t *Table) {
		if t == nil || slices.Contains(all, t) {
			return
		}
		all = append(all, t)
		visit(t.From)
		for _, r := range t.Rows {
			visit(r.body)
		}
	}
	for _, t := range tables {
		visit(t)
	}
	return all
}

// CheckedRows lists the rows of the table itself that a message can break.
func (t *Table) CheckedRows() (ids []RowID) {
	all := t.allRows()
	for _, r := range all[len(all)-len(t.Rows):] {
		if r.matcher.holds != nil {
			ids = append(ids, r.id)
		}
	}
	return ids
}

// Fields lists the selectors of the rows that are checked, each field once.
func (t *Table) Fields() (fields []Selector) {
	for _, r := range t.allRows() {
		known := slices.ContainsFunc(fields, func(s Selector) bool { return s.Field == r.selector.Field })
		if r.matcher.holds != nil && !known {
			fields = append(fields, r.selector)
		}
	}
	return fields
}
