// Package reporting holds the procedures of location reporting and of emergency alerts.
package reporting

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"configure_location":     procedure.Load[configureLocation],
	"request_location":       procedure.Load[requestLocation],
	"expect_location_report": procedure.Load[expectLocationReport],
	"co_alert":               procedure.Load[coAlert],
	"ct_alert":               procedure.Load[ctAlert],
	"allow_emergency_alert":  procedure.Load[allowEmergencyAlert],
}
