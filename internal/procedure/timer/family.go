// Package timer holds the procedures that start, stop and wait for the timers of the SS.
package timer

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"start_timer":    procedure.Load[startTimer],
	"stop_timer":     procedure.Load[stopTimer],
	"timer_expires":  procedure.Load[timerExpires],
	"wait":           procedure.Load[wait],
	"expect_silence": procedure.Load[expectSilence],
}
