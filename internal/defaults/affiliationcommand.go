package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/affiliation"
	"mcxbench/internal/wire/mc"
)

// AffiliationCommand is table 5.5.3.7-1 for MCPTT and -2 for MCVideo.
var AffiliationCommand = perService(func(service mc.Service) *Table {
	number := "5.5.3.7-2"
	if service == mc.MCPTT {
		number = "5.5.3.7-1"
	}
	return &Table{Clause: part1(number), Title: service.Name() + " affiliation command", Rows: Join(
		xmlRoot(affiliation.Namespace, "command-list"),
		Check(commandView.Occurrences("affiliate"), occursOnce),
		Check(asServiceID(commandView.Element("affiliate/group")), Is(GroupA)),
		Check(commandView.Occurrences("de-affiliate"), Absent),
	)}
})

var commandView XMLView
