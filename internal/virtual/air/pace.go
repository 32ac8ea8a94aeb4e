package air

import "time"

// Pace is how long the virtual devices take over what real ones do slowly.
type Pace struct {
	CellStart, CellStop time.Duration
	// Detection is the time to find a cell, and Reselection the time to move to one that has been found.
	Detection, Reselection time.Duration
	GeneratorStart         time.Duration
	// FirstFix is from a cold start. Refix is from a restart of the signals.
	FirstFix, Refix time.Duration
}

// Quick devices go through every state, but keep nobody waiting.
var Quick = Pace{CellStart: 200 * time.Millisecond, CellStop: 200 * time.Millisecond, Refix: time.Second}

// Slow devices take as long as documents and reports allow. docs/radio.md gives the source of each time.
var Slow = Pace{
	CellStart: time.Minute, CellStop: 20 * time.Second,
	Detection: 33 * time.Second, Reselection: 8 * time.Second,
	GeneratorStart: 5 * time.Second, FirstFix: 55 * time.Second, Refix: 12 * time.Second,
}
