package template

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Edit changes a message.
type Edit func(*Subject) error

// change makes other values from those of a field. It is true if it can.
type change func(values []string) ([]string, bool)

// changes are tried in this order. A wrong value proves more than a missing one, so removal comes late.
func changes(samples []string) (all []change) {
	replace := func(other func(first string) string) change {
		return func(values []string) ([]string, bool) {
			if len(values) == 0 {
				values = []string{""}
			}
			next := slices.Clone(values)
			next[0] = other(values[0])
			return next, next[0] != ""
		}
	}
	for _, sample := range samples {
		all = append(all, replace(func(string) string { return sample }))
	}
	return append(all,
		replace(nextNumber),
		replace(otherURI),
		replace(func(first string) string { return first + "x" }),
		func(values []string) ([]string, bool) { return nil, len(values) > 0 },
		func(values []string) ([]string, bool) { return slices.Concat(values, values), len(values) > 0 },
		func(values []string) ([]string, bool) { return []string{"x"}, true },
	)
}

// nextNumber is empty for a text that is no number.
func nextNumber(text string) string {
	n, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return ""
	}
	return strconv.FormatUint(n+1, 10)
}

// otherURI is empty for a text that is no SIP URI.
func otherURI(text string) string {
	if !strings.HasPrefix(text, "sip:") {
		return ""
	}
	return "sip:wrong@example.org"
}

// Spoil returns an edit that breaks the row in a message like the one that gave r. The edit is the first of a fixed
// list of changes that the row's matcher refuses. waivedOnly is set if the row's waiver lets each of those pass.
func (r Result) Spoil() (edit Edit, waivedOnly bool, err error) {
	if r.row.selector.Set == nil {
		return nil, false, errors.New("its selector cannot write the field")
	}
	f := r.facts
	f.missing = nil
	c := r.row.selector.comparing(f)
	for _, next := range changes(r.row.selector.Samples) {
		values, can := next(r.values)
		switch {
		case !can || r.row.matcher.holds(values, c):
		case r.row.waiver == nil || !r.row.waiver.matcher.holds(values, c):
			return r.edit(next), false, nil
		case edit == nil:
			edit = r.edit(next)
		}
	}
	if edit == nil {
		return nil, false, fmt.Errorf("no change of %q breaks it; give its selector a sample", r.Got)
	}
	return edit, true, nil
}

func (r Result) edit(next change) Edit {
	return func(s *Subject) error {
		return editWithin(s, r.within, func(inner *Subject) error {
			values, err := r.row.selector.Get(inner)
			if err != nil {
				return err
			}
			values, _ = next(values)
			return r.row.selector.Set(inner, values)
		})
	}
}

// editWithin applies an edit to the first body that the fields lead to, and writes that back.
func editWithin(s *Subject, fields []Selector, edit Edit) error {
	defer func() { s.parsed = nil }()
	if len(fields) == 0 {
		return edit(s)
	}
	bodies, err := fields[0].Get(s)
	if err != nil {
		return err
	}
	if len(bodies) == 0 {
		return fmt.Errorf("the message has no %s", fields[0].Field)
	}
	inner := s.inner(bodies[0])
	if err := editWithin(inner, fields[1:], edit); err != nil {
		return err
	}
	return fields[0].Set(s, append([]string{inner.body}, bodies[1:]...))
}

// SetTo returns an edit that gives a field other values. fields lead from the message to it, and it is the last of them.
func SetTo(values []string, fields ...Selector) Edit {
	last := len(fields) - 1
	return func(s *Subject) error {
		return editWithin(s, fields[:last], func(inner *Subject) error { return fields[last].Set(inner, values) })
	}
}
