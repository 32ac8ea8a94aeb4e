package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// SessionProgress is table 5.5.2.16.3.1-1.
var SessionProgress = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.16.3.1-1"), Title: "SIP 183 (Session Progress) from the UE", Rows: Join()}
})
