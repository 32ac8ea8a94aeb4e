package template

import (
	"slices"
	"strings"
)

// Condition says when a row applies.
type Condition interface {
	holds(*Subject, Facts) bool
	String() string
}

// Name is a condition of the specification, such as EMERGENCY-CALL. It holds if the Facts have it.
type Name string

func (n Name) holds(_ *Subject, f Facts) bool { return f.Has(n) }

func (n Name) String() string { return string(n) }

type all []Condition

// All holds if each of the conditions does.
func All(conditions ...Condition) Condition {
	if len(conditions) == 1 {
		return conditions[0]
	}
	return all(conditions)
}

func (c all) holds(s *Subject, f Facts) bool {
	return !slices.ContainsFunc(c, func(one Condition) bool { return !one.holds(s, f) })
}

func (c all) String() string { return joinConditions(c, " and ") }

type either []Condition

// Either holds if any of the conditions does.
func Either(conditions ...Condition) Condition { return either(conditions) }

func (c either) holds(s *Subject, f Facts) bool {
	return slices.ContainsFunc(c, func(one Condition) bool { return one.holds(s, f) })
}

func (c either) String() string { return "(" + joinConditions(c, " or ") + ")" }

func joinConditions(conditions []Condition, word string) string {
	var texts []string
	for _, c := range conditions {
		texts = append(texts, c.String())
	}
	return strings.Join(texts, word)
}

type not struct{ Condition }

// Not holds if the condition does not.
func Not(c Condition) Condition { return not{c} }

func (c not) holds(s *Subject, f Facts) bool { return !c.Condition.holds(s, f) }

func (c not) String() string {
	if _, compound := c.Condition.(all); compound {
		return "not (" + c.Condition.String() + ")"
	}
	return "not " + c.Condition.String()
}

type fits struct {
	field Selector
	want  Matcher
}

// If holds if a field of the message itself fits a matcher. It is the "if present" of a group of rows.
func If(field Selector, want Matcher) Condition { return fits{field, want} }

func (c fits) holds(s *Subject, f Facts) bool {
	got, err := c.field.Get(s)
	return err == nil && c.want.holds(got, c.field.comparing(f))
}

func (c fits) String() string { return c.field.Field + " is " + c.want.words(nil) }
