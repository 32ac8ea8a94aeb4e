// Package radio holds the procedures that work the cells and the handset's modem.
package radio

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"release_rrc":         procedure.Load[releaseRRC],
	"change_cells":        procedure.Load[changeCells],
	"cell2_tracking_area": procedure.Load[cell2TrackingArea],
}
