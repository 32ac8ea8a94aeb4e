package station

import (
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/queue"
	"mcxbench/internal/settings"
)

// Simulation is what is not real about a bench. Only one that is wholly virtual can skip idle waits.
func Simulation(s *settings.Settings, realtime bool) queue.Simulation {
	return queue.Simulation{
		Devices:       s.VirtualDevices(),
		Faults:        s.Virtual.Faults,
		SkippingClock: s.WhollyVirtual() && !realtime,
	}
}

// NewClock returns the wall clock, or one that skips idle waits.
func NewClock(skipping bool) clock.Clock {
	if skipping {
		return clock.NewSkipping(time.Now())
	}
	return clock.Wall{}
}
