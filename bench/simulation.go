package bench

import (
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/queue"
	"mcxbench/internal/settings"
)

// simulationOf is what is not real about a bench. Only one that is wholly virtual can skip idle waits.
func simulationOf(s *settings.Settings, realtime bool) queue.Simulation {
	return queue.Simulation{Devices: s.VirtualDevices(), Faults: s.Virtual.Faults, SkippingClock: s.WhollyVirtual() && !realtime}
}

func newClock(skipping bool) clock.Clock {
	if skipping {
		return clock.NewSkipping(time.Now())
	}
	return clock.Wall{}
}
