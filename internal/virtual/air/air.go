// Package air is what the virtual instruments radiate, and all that the virtual handset knows of them.
package air

import (
	"net/netip"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/wire/gad"
)

// Cell is a cell that is on the air.
type Cell struct {
	MCC, MNC string
	TAC      uint16
	ECI      uint32
	Level    float64 // RS EPRE in dBm per 15 kHz
	// SearchThreshold is the level above which a UE in this cell need not measure its neighbours: Qrxlevmin plus
	// SIntraSearch (TS 36.304 5.2.4.2). It is 0 where the cell sends no SIntraSearch.
	SearchThreshold float64
	// NoIMS is set unless the attach says that the network supports IMS voice (TS 24.301 9.9.3.12A).
	NoIMS   bool
	Network Network
}

// PDN is a PDN connection, with its default bearer.
type PDN struct {
	APN     string
	Address netip.Addr
	PCSCF   netip.Addr // invalid if the network names none
	// IsUnrouted is set if the packets get no further than the simulator. The handset cannot tell.
	IsUnrouted bool
}

// Network is the signalling behind a cell.
type Network interface {
	// Attach is also the tracking area update. It fails if the network holds other keys; a nil opc
	// means the test algorithm.
	Attach(k [16]byte, opc *[16]byte) bool
	// Connect gives an attached handset its PDN connections, in place of any that it had, and returns them with
	// their P-CSCFs. The handset brings the addresses, since its sockets are on loopback.
	Connect(pdns []PDN) []PDN
	// Traffic brings up the RRC connection, or keeps it.
	Traffic()
	Connected() bool
	// Leave tells the network that the handset is gone.
	Leave()
}

// WithPCSCF is a network's answer to Connect.
func WithPCSCF(pdns []PDN, pcscf netip.Addr) []PDN {
	given := make([]PDN, len(pdns))
	for i, pdn := range pdns {
		pdn.PCSCF = pcscf
		given[i] = pdn
	}
	return given
}

// LTE is a source of cells.
type LTE interface{ Cells() []Cell }

// Sensitivity is the weakest satellite signal, in dBm, from which the virtual receiver gets a fix.
const Sensitivity = -140

// SkySetup makes a virtual generator.
type SkySetup struct {
	Clock clock.Clock
	Pace  Pace
	// StopAfter, unless zero, is how long a simulation runs before it stops by itself.
	StopAfter time.Duration
}

// Sky is a source of satellite signals.
type Sky interface {
	// Fix is what a receiver computes now, if it can.
	Fix() (gad.Point, bool)
	// OnAirSince is when the signals last began. A receiver must find them again after each beginning.
	OnAirSince() time.Time
}
