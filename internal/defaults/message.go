package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Message is table 5.5.2.7.1-1.
var Message = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.7.1-1"), Title: "SIP MESSAGE from the UE", Rows: Join(infoPart(service), signaturePart(service), locationPart(service).When(LocationReport), resourceListsPart(service).When(ResourceLists))}
})
