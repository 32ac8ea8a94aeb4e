package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Publish is table 5.5.2.11-1.
var Publish = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.11-1"), Title: "SIP PUBLISH", Rows: Join(infoPart(service), signaturePart(service), pidfPart(service).When(PresenceEvent), pocSettingsPart(service).When(PoCSettings), mikeyPart(service))}
})
