package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Ack is table 5.5.2.1.1-1.
var Ack = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.1.1-1"), Title: "SIP ACK from the UE", Rows: Join()}
})
