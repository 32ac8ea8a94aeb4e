package station

import (
	"slices"
	"time"

	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/handset"
)

// The faults of the virtual instruments and their wiring, which must never be booked against the handset.
const (
	cellDropsOut    = "cell-drops-out"
	gnssStops       = "gnss-stops"
	dauOff          = "dau-off"
	rfCableOpen     = "rf-cable-open"
	secondCableOpen = "second-cable-open"
	otherUSIM       = "other-usim"
	noAddressPool   = "no-address-pool"
	noRoute         = "no-route"

	instrumentFaultAfter = 15 * time.Second
)

var benchFaults = []handset.Fault{
	cellDropsOut, gnssStops, dauOff, rfCableOpen, secondCableOpen, otherUSIM, noAddressPool, noRoute,
}

func (d *devices) hasFault(fault string) bool {
	return slices.Contains(d.Settings.Virtual.Faults, fault)
}

func (d *devices) faultAfter(fault string) time.Duration {
	if d.hasFault(fault) {
		return instrumentFaultAfter
	}
	return 0
}

func (d *devices) wiring() air.Wiring {
	return air.Wiring{
		Unheard: func(c air.Cell) bool {
			return d.hasFault(rfCableOpen) || d.hasFault(secondCableOpen) && c.ECI != d.Settings.Cells.Cell1.ECI
		},
		OtherCard: d.hasFault(otherUSIM), NoAddresses: d.hasFault(noAddressPool), NoRoute: d.hasFault(noRoute),
	}
}
