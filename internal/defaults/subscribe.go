package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Subscribe is table 5.5.2.14-1.
var Subscribe = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.14-1"), Title: "SIP SUBSCRIBE", Rows: Join(infoPart(service), signaturePart(service), resourceListsPart(service).When(Either(Config, GroupConfig)), filterPart(service).When(PresenceEvent), mikeyPart(service))}
})
