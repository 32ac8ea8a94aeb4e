package template

import (
	"fmt"
	"slices"
	"strings"
)

// Selector picks a field out of a Subject.
type Selector struct {
	// Field is its name in the table and in the results.
	Field string
	// Get returns a value for each time that the field is there. An error says that it cannot be read.
	Get func(*Subject) ([]string, error)
	// Set replaces those values. With none it removes the field. It is how the self-test breaks a row.
	Set func(*Subject, []string) error
	// Same compares two values by meaning. Nil means octet by octet.
	Same func(got, want string) bool
	// Samples are well-formed values that the field could have. The self-test tries them first.
	Samples []string
	// Secret keeps the values out of the results.
	Secret bool
}

// Named gives the field another name.
func (s Selector) Named(field string) Selector {
	s.Field = field
	return s
}

// ComparedBy sets Same.
func (s Selector) ComparedBy(same func(got, want string) bool) Selector {
	s.Same = same
	return s
}

// AnyCase makes the field a token, whose letter case does not count.
func (s Selector) AnyCase() Selector { return s.ComparedBy(strings.EqualFold) }

// Like sets Samples.
func (s Selector) Like(samples ...string) Selector {
	s.Samples = samples
	return s
}

// Hidden sets Secret.
func (s Selector) Hidden() Selector {
	s.Secret = true
	return s
}

// Where narrows a field to those of its values that keep is true of.
func (s Selector) Where(field string, keep func(value string) bool) Selector {
	return s.subset(field, func(_ int, value string) bool { return keep(value) })
}

// Nth narrows a field to one of its values, counted from 0.
func (s Selector) Nth(field string, n int) Selector {
	return s.subset(field, func(i int, _ string) bool { return i == n })
}

func (s Selector) subset(field string, keep func(int, string) bool) Selector {
	whole := s
	s.Field = field
	s.Get = func(subject *Subject) (kept []string, _ error) {
		values, err := whole.Get(subject)
		for i, v := range values {
			if keep(i, v) {
				kept = append(kept, v)
			}
		}
		return kept, err
	}
	s.Set = func(subject *Subject, values []string) error {
		old, err := whole.Get(subject)
		if err != nil {
			return err
		}
		var next []string
		for i, v := range old {
			if keep(i, v) {
				next, values = append(next, values...), nil // they take the place of the first
			} else {
				next = append(next, v)
			}
		}
		return whole.Set(subject, append(next, values...))
	}
	return s
}

// Piece is a part of a value, such as the URI in a header.
type Piece struct {
	// Get returns the piece, and whether the value has it.
	Get func(value string) (piece string, found bool)
	// Set returns the value with another piece. If that is nil, it returns the value without one.
	Set func(value string, piece *string) string
}

// Narrow selects a piece of the field's first value.
func (s Selector) Narrow(field string, p Piece) Selector {
	return Selector{
		Field: field, Secret: s.Secret,
		Get: func(subject *Subject) ([]string, error) {
			values, err := s.Get(subject)
			if len(values) == 0 {
				return nil, err
			}
			if piece, found := p.Get(values[0]); found {
				return []string{piece}, err
			}
			return nil, err
		},
		Set: func(subject *Subject, pieces []string) error {
			values, err := s.Get(subject)
			if err != nil {
				return err
			}
			if len(values) == 0 {
				return fmt.Errorf("the message has no %s", s.Field)
			}
			var piece *string
			if len(pieces) > 0 {
				piece = &pieces[0]
			}
			values = slices.Clone(values)
			values[0] = p.Set(values[0], piece)
			return s.Set(subject, values)
		},
	}
}

// Context is what a Matcher has beside the values.
type Context struct {
	Facts
	// Same is the selector's.
	Same func(got, want string) bool
}

func (s Selector) comparing(f Facts) Context {
	if s.Same == nil {
		return Context{f, func(got, want string) bool { return got == want }}
	}
	return Context{f, s.Same}
}
