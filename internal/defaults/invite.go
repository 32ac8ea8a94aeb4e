package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Invite is table 5.5.2.5.1-1.
var Invite = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.5.1-1"), Title: "SIP INVITE from the UE", Rows: Join(sdpPart(service), infoPart(service), signaturePart(service), locationPart(service).When(LocationInfo))}
})
