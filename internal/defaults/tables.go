// Package defaults holds the tables of TS 36.579-1 5.5 that the client's messages must fit, a file for each clause.
// They are data: a procedure picks a table, and gives it its conditions and facts.
package defaults

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// part1 names a table of TS 36.579-1.
func part1(number string) string { return "TS 36.579-1 " + number }

// perService makes each service's table once. An unknown service is a fault of the program.
func perService(build func(mc.Service) *template.Table) func(mc.Service) *template.Table {
	tables := map[mc.Service]func() *template.Table{}
	for _, service := range mc.Services {
		tables[service] = sync.OnceValue(func() *template.Table { return build(service) })
	}
	return func(service mc.Service) *template.Table {
		table, known := tables[service]
		if !known {
			panic(fmt.Sprintf("there are no tables for the service %q", service))
		}
		return table()
	}
}

// Tables lists the tables of the messages that the procedures of a service judge. Those of their bodies hang below them.
func Tables(service mc.Service) []*template.Table {
	tables := slices.Concat(
		sipTables(service), startUpTables(service), groupManagementTables(service),
		callTables(service), controlTables(service), sessionTables(service),
	)
	return append(tables, ForgedCSKRefusal)
}

// IsOfSIP reports whether a table is that of a whole SIP message, which is clause 5.5.2.
func IsOfSIP(t *template.Table) bool {
	return t != nil &&
		(strings.HasPrefix(t.Clause, part1("5.5.2.")) || slices.Contains(sessionTables(mc.MCPTT), t) || IsOfSIP(t.From))
}
