package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/tc"
)

// Control returns the table of a control message of the client.
func Control(tc.Type) *Table { return &Table{Clause: part1("5.5.11")} }

func controlTables() []*Table { return nil }
