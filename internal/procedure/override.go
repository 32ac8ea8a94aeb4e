package procedure

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcxbench/internal/defaults"
	"mcxbench/internal/template"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// rowOverride is a row of a case's own message table. It replaces the default table's row for its field.
type rowOverride struct {
	Table string `key:"table,required"`
	// Field is one that the table has. Header is a SIP header, which it need not have.
	Field  string `key:"field"`
	Header string `key:"header"`

	Is       *string `key:"is"`
	Lists    string  `key:"lists"`
	SameAs   string  `key:"same_as"`
	Want     string  `key:"want" choices:"absent,present,anything"`
	Optional bool    `key:"optional"`
	Clause   string  `key:"clause"`

	override template.Override
}

func (o *rowOverride) Validate() (err error) {
	given := 0
	for _, has := range []bool{o.Is != nil, o.Lists != "", o.SameAs != "", o.Want != ""} {
		if has {
			given++
		}
	}
	switch {
	case (o.Field == "") == (o.Header == ""):
		return errors.New("give either field or header")
	case given != 1:
		return errors.New("give one of is, lists, same_as and want")
	case o.SameAs != "":
		o.SameAs, err = userfile.Choose("name", o.SameAs, slices.Sorted(maps.Keys(defaults.NamedFacts)))
	}
	return err
}

func (o *rowOverride) matcher() template.Matcher {
	switch {
	case o.Is != nil:
		return template.Is(*o.Is)
	case o.Lists != "":
		return template.Lists(o.Lists)
	case o.SameAs != "":
		return template.Is(defaults.NamedFacts[o.SameAs])
	case o.Want == "absent":
		return template.Absent
	case o.Want == "present":
		return template.Present
	}
	return template.Anything
}

// resolve finds the table and the field among those of a service.
func (o *rowOverride) resolve(service mc.Service) error {
	table, err := findTable(o.Table, service)
	if err != nil {
		return err
	}
	field, err := o.selector(table)
	if err != nil {
		return fmt.Errorf("table %s: %w", o.Table, err)
	}
	want := o.matcher()
	if o.Optional {
		want = template.IfPresent(want)
	}
	o.override = template.Override{Table: table.Clause, Row: template.Check(field, want).Per(cmp.Or(o.Clause, "the case"))}
	return nil
}

func (o *rowOverride) selector(table *template.Table) (template.Selector, error) {
	fields := table.Fields()
	var names []string
	for _, f := range fields {
		if strings.EqualFold(f.Field, cmp.Or(o.Field, o.Header)) {
			return f, nil
		}
		names = append(names, f.Field)
	}
	switch {
	case o.Header == "":
		nearest, _ := userfile.Nearest(o.Field, names)
		return template.Selector{}, fmt.Errorf("it has no field %.80q; did you mean %q?", o.Field, nearest)
	case !defaults.IsOfSIP(table):
		return template.Selector{}, errors.New("it is not that of a SIP message, so it has no headers")
	}
	return template.Header(o.Header), nil
}

// findTable takes a clause, or the number alone.
func findTable(name string, service mc.Service) (*template.Table, error) {
	var clauses []string
	for _, t := range template.Reach(defaults.Tables(service)...) {
		if strings.EqualFold(t.Clause, name) || strings.HasSuffix(t.Clause, " "+name) {
			return t, nil
		}
		clauses = append(clauses, t.Clause[strings.LastIndex(t.Clause, " ")+1:])
	}
	nearest, _ := userfile.Nearest(name, clauses)
	return nil, fmt.Errorf("there is no table %.80q for %s; did you mean %s?", name, service.Name(), nearest)
}
