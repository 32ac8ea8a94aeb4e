// Package air is what the virtual instruments radiate, and all that the virtual handset knows of them.
package air

import "mcxbench/internal/wire/gad"

// Cell is a cell that is on the air.
type Cell struct {
	MCC, MNC string
	TAC      uint16
	ECI      uint32
	Level    float64 // RS EPRE in dBm per 15 kHz
	Network  Network
}

// Network is the signalling behind a cell.
type Network interface {
	// Attach is also the tracking area update. It fails if the network holds other keys; a nil opc
	// means the test algorithm.
	Attach(k [16]byte, opc *[16]byte) bool
	// Traffic brings up the RRC connection, or keeps it.
	Traffic()
	Connected() bool
	// Leave tells the network that the handset is gone.
	Leave()
}

// LTE is a source of cells.
type LTE interface{ Cells() []Cell }

// Sensitivity is the weakest satellite signal, in dBm, from which the virtual receiver gets a fix.
const Sensitivity = -140

// Sky is a source of satellite signals.
type Sky interface {
	// Fix is what a receiver computes now, if it can.
	Fix() (gad.Point, bool)
}
