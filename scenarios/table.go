package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/wire/sipmsg"
)

// table is a message table that a message is being held to.
type table struct {
	clause string
	*engine.Mismatches
}

// defaultTable is one of TS 36.579-1 5.5.
func defaultTable(clause string) table { return table{"TS 36.579-1 " + clause, &engine.Mismatches{}} }

// and returns the table of a part of the same message.
func (t table) and(clause string) table { return table{"TS 36.579-1 " + clause, t.Mismatches} }

func (t table) demand(holds bool, field, got, want string) {
	if !holds {
		t.Add(field, got, want, t.clause)
	}
}

func (t table) unreadable(body string, err error) {
	t.Add(body, quote(err.Error()), "a body that can be read", t.clause)
}

// header demands one of the values, in any letter case; "" stands for absence.
func (t table) header(m *sipmsg.Message, name string, want ...string) {
	got := m.Value(name)
	t.demand(slices.ContainsFunc(want, func(w string) bool { return strings.EqualFold(got.Main, w) }), name, quote(m.Get(name)), orNone(want))
}

// lists demands tokens among a header's values.
func (t table) lists(m *sipmsg.Message, name string, tokens ...string) {
	missing := slices.ContainsFunc(tokens, func(token string) bool { return !m.Lists(name, token) })
	t.demand(!missing, name, quoteValues(m.Values(name)), strings.Join(tokens, " and "))
}

func orNone(values []string) string {
	values = slices.Clone(values)
	if i := slices.Index(values, ""); i >= 0 {
		values[i] = "none"
	}
	return strings.Join(values, " or ")
}

// quote shows text from the handset, or its absence.
func quote(text string) string {
	if text == "" {
		return "none"
	}
	return fmt.Sprintf("%.120q", text)
}

func quoteValues(values []sipmsg.Value) string { return quote(sipmsg.Join(values)) }
