package template

import (
	"maps"
	"slices"
	"strings"
)

// Fact is something that the bench knows and that a row refers to, such as the ID of user A.
type Fact struct {
	// Words name it in a table, as in "user A".
	Words string
}

// Facts are the values of facts, and the conditions that hold, for one message. The zero value has none.
// Its methods leave the receiver as it is.
type Facts struct {
	values     map[Fact][]string
	conditions []Name
	// missing, if set, hears of a fact that a row needs and that has no value.
	missing func(Fact)
}

// With adds conditions.
func (f Facts) With(conditions ...Name) Facts {
	f.conditions = slices.Concat(f.conditions, conditions)
	return f
}

// WithIf adds a condition if it holds.
func (f Facts) WithIf(holds bool, condition Name) Facts {
	if holds {
		return f.With(condition)
	}
	return f
}

// Set gives a fact its value. A list, such as a route, has any number of them.
func (f Facts) Set(fact Fact, values ...string) Facts {
	next := make(map[Fact][]string, len(f.values)+1)
	maps.Copy(next, f.values)
	next[fact] = values
	f.values = next
	return f
}

// Has reports whether a condition holds.
func (f Facts) Has(condition Name) bool { return slices.Contains(f.conditions, condition) }

// List returns the values of a fact. A fact that was never set makes Match fail, since that is a fault of the bench.
func (f Facts) List(fact Fact) []string {
	values, known := f.values[fact]
	if !known && f.missing != nil {
		f.missing(fact)
	}
	return values
}

// Get returns the value of a fact that has one.
func (f Facts) Get(fact Fact) string { return strings.Join(f.List(fact), ", ") }
