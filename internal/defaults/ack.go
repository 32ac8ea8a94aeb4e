package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// Ack is table 5.5.2.1.1-1.
var Ack = perService(func(mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.1.1-1"), Title: "SIP ACK from the UE", Rows: Join(
		requestLine(),
		viaProtocol(),
		sentByOfInvite(),
		dialogRouting(),
		Check(fromURI, Is(FromURIOfInvite)),
		Check(toURI, Is(ToURIOfInvite)),
		Check(CSeqNumber, Is(CSeqOfInvite)),
		maxForwards(),
		unlistedPreferredIdentity(),
		noMessageBody(),
	)}
})
