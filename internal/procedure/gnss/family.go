// Package gnss holds the procedures that move the handset's receiver, and that reset it.
package gnss

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"move":                   procedure.Load[move],
	"travel":                 procedure.Load[travel],
	"reset_utc_and_location": procedure.Load[resetUTCAndLocation],
}
