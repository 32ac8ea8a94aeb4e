package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Register is table 5.5.2.13-1.
var Register = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.13-1"), Title: "SIP REGISTER", Rows: Join(infoPart(service), signaturePart(service), mikeyPart(service))}
})
