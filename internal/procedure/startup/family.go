// Package startup holds the preamble, and the procedure that judges the messages from switch-on to authorised.
package startup

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"expect_start_up": procedure.Load[expectStartUp],
}
