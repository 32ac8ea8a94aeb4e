package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// OK is table 5.5.2.17.1.1-1.
var OK = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.17.1.1-1"), Title: "SIP 200 (OK) from the UE", Rows: Join(Check(Status, Is("200")).Stops(), Check(ToTag, AnyValue), sdpPart(service).When(InviteRsp), infoPart(service).When(InviteRsp), signaturePart(service))}
})
