package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Bye is table 5.5.2.2.1-1.
var Bye = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.2.1-1"), Title: "SIP BYE from the UE", Rows: Join(Check(RequestURI, Is(DialogTarget)), Check(BodyLength, Is("0")))}
})
