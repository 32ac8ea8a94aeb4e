package scenarios

import (
	"maps"

	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/calls"
	"mcxbench/internal/procedure/gnss"
	"mcxbench/internal/procedure/groups"
	"mcxbench/internal/procedure/keys"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/procedure/raw"
	"mcxbench/internal/procedure/reporting"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/procedure/timer"
	"mcxbench/internal/procedure/user"
)

// procedures holds every procedure by its name in a case file.
var procedures = func() procedure.Family {
	all := procedure.Family{}
	for _, family := range []procedure.Family{
		calls.Procedures, gnss.Procedures, groups.Procedures, keys.Procedures, radio.Procedures,
		raw.Procedures, reporting.Procedures, startup.Procedures, timer.Procedures, user.Procedures,
	} {
		maps.Copy(all, family)
	}
	return all
}()
