package template

import (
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
	latest     *given
	conditions []Name
	// missing, if set, hears of a fact that a row needs and that has no value.
	missing func(Fact)
}

// given is the value of a fact. It leads to those that were set before it, which other Facts may share.
type given struct {
	fact    Fact
	values  []string
	earlier *given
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
	f.latest = &given{fact, values, f.latest}
	return f
}

// Has reports whether a condition holds.
func (f Facts) Has(condition Name) bool { return slices.Contains(f.conditions, condition) }

// List returns the values of a fact. A fact that was never set makes Match fail, since that is a fault of the bench.
func (f Facts) List(fact Fact) []string {
	for g := f.latest; g != nil; g = g.earlier {
		if g.fact == fact {
			return g.values
		}
	}
	if f.missing != nil {
		f.missing(fact)
	}
	return nil
}

// Get returns the value of a fact that has one.
func (f Facts) Get(fact Fact) string { return strings.Join(f.List(fact), ", ") }
