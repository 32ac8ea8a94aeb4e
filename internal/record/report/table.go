package report

import (
	"html/template"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/record/console"
)

// maxStepRows is how many rows the tables of a step show before the rest are brief.
const maxStepRows = 3000

// table is the rows of one judged message, by what became of them.
type table struct {
	Message, Clause      string
	Broken, Waived, Held []record.Row
	Unchecked            []record.Unchecked
	// HeldCount and UncheckedCount stay when a brief table drops those rows.
	HeldCount, UncheckedCount int
	// LeftOut counts the rows that the journal lacks too.
	LeftOut int
	Brief   bool

	rowsBefore int // of the step's ladder
	placed     int // how many of Broken have met their findings
}

func newTable(c *record.Check) *table {
	t := &table{Message: c.Message, Clause: c.Table, Unchecked: c.Unchecked, LeftOut: c.RowsLeftOut}
	t.Held = make([]record.Row, 0, len(c.Rows))
	for _, r := range c.Rows {
		switch {
		case !r.Held:
			t.Broken = append(t.Broken, r)
		case r.Waived != "":
			t.Waived = append(t.Waived, r)
		default:
			t.Held = append(t.Held, r)
		}
	}
	t.HeldCount, t.UncheckedCount = len(t.Held), len(t.Unchecked)
	return t
}

// abridge leaves the rows that were broken or waived, and the counts.
func (t *table) abridge() {
	t.Brief = t.HeldCount+t.UncheckedCount > 0
	t.Held, t.Unchecked = nil, nil
}

func (s *step) addTable(c *record.Check) {
	t := newTable(c)
	t.rowsBefore = len(s.Rows)
	if s.tableRows += len(c.Rows) + len(c.Unchecked); s.tableRows > maxStepRows {
		t.abridge()
	}
	s.Tables = append(s.Tables, t)
}

// abridgeTables is for an attempt that is like an earlier one, whose tables are whole.
func (a *attempt) abridgeTables() {
	for _, s := range a.Steps {
		for _, t := range s.Tables {
			t.abridge()
		}
	}
}

// cells writes rows as HTML. A template takes several times as long, and an attempt has over a thousand.
func cells(rows []record.Row) template.HTML {
	var b strings.Builder
	for _, r := range rows {
		b.WriteString("<tr>")
		for _, text := range []string{r.Field, r.Got, r.Want, r.Clause} {
			b.WriteString("<td>")
			b.WriteString(inElement.Replace(console.Printable(text)))
		}
		if r.Waived != "" {
			b.WriteString(`<tr class="reading"><td colspan="4">It passes, since `)
			b.WriteString(inElement.Replace(console.Printable(r.Waived)))
		}
		b.WriteByte('\n')
	}
	return template.HTML(b.String()) // every text in it is escaped
}
