package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// HTTP is tables 5.5.4.2-1 and 5.5.4.3-1.
var HTTP = perService(func(mc.Service) *Table { return &Table{Clause: part1("5.5.4.2-1")} })

func startUpTables(service mc.Service) []*Table {
	return []*Table{Register(service), HTTP(service)}
}
