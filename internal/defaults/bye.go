package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Bye is table 5.5.2.2.1-1.
var Bye = perService(func(mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.2.1-1"), Title: "SIP BYE from the UE", Rows: Join(
		requestLine(),
		via(),
		sentByOfInvite().When(Not(MTCall)),
		withinDialog(),
		secAgree(),
		maxForwards(),
		accessNetworkInfo(),
		unlistedPreferredIdentity(),
		noMessageBody(),
	)}
})
