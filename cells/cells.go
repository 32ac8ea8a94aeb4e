// Package cells drives an LTE cell simulator.
package cells

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"mcxbench/instruments"
)

// releaseLimit is how long an RRC release may take. It is longer than the CMW500's inactivity timer after a reset.
const releaseLimit = 8 * time.Second

// Cell is one simulated cell.
type Cell struct {
	Number    int // as in TS 36.508 4.4.2: the cases use 1, 2 and 4
	MCC, MNC  string
	TAC       uint16
	ECI       uint32 // 28 bits
	PCI       int
	Band      int
	EARFCN    int     // downlink
	Bandwidth float64 // MHz
	Level     float64 // RS EPRE in dBm per 15 kHz
}

// duplex is from TS 36.101 5.5.
func (c Cell) duplex() string {
	if c.Band >= 33 && c.Band <= 53 {
		return "TDD"
	}
	return "FDD"
}

// resourceBlocks is from TS 36.101 table 5.6-1.
func (c Cell) resourceBlocks() int { return max(int(c.Bandwidth)*5, 6) }

func notConfigured(cell int) error { return fmt.Errorf("cell %d is not configured", cell) }

func stillOn(cell int) error { return fmt.Errorf("cell %d must be off to be configured", cell) }

// USIM is what the network must know of the handset's card.
type USIM struct {
	IMSI string
	K    [16]byte
	OPc  *[16]byte // nil for the test algorithm of TS 34.108 8.1.2, else Milenage
}

func (u USIM) hideIn(session *instruments.Session) {
	session.Hide(fmt.Sprintf("%X", u.K))
	if u.OPc != nil {
		session.Hide(fmt.Sprintf("%X", *u.OPc))
	}
}

// Bearer is a dedicated EPS bearer for a range of the network's ports.
type Bearer struct {
	Video               bool
	FirstPort, LastPort uint16
	// QCI is for a simulator that takes one. Zero means 67 for video, and else 65 (TS 36.579-1 5.4.3).
	QCI int
	// Address and APN name the client's PDN, of which a handset may have several. The address counts first.
	Address netip.Addr
	APN     string
}

// isOnAPN lets a name have the operator identifier of TS 23.003 9.1.2 after it.
func (b Bearer) isOnAPN(name string) bool {
	network, _, _ := strings.Cut(strings.ToLower(name), ".mnc")
	return b.APN != "" && (strings.EqualFold(name, b.APN) || network == strings.ToLower(b.APN))
}

var (
	// ErrNotReached means that the simulator works but the handset did not reach the state in time.
	ErrNotReached = errors.New("the handset did not reach the state")
	// ErrUnsupported means that this simulator has no way to do it.
	ErrUnsupported = errors.New("the simulator cannot do this")
)

// Simulator is a cell simulator. Each call blocks until the instrument has done it. An error that is
// neither ErrNotReached nor ErrUnsupported is a fault of the bench. Cells are named by their Number
// and must have been configured.
//
// Later versions may add methods to Simulator; it is not for implementing outside this module.
type Simulator interface {
	// Identity is the instrument's maker, model and firmware.
	Identity() string
	// Configure sets up a cell that is off, and leaves it off.
	Configure(ctx context.Context, cell Cell) error
	On(ctx context.Context, cell int) error
	// Off also forgets the configuration, which frees the cell's place for another.
	Off(ctx context.Context, cell int) error
	SetLevel(ctx context.Context, cell int, dBm float64) error
	// WaitAttach returns once the handset is registered through the cell.
	WaitAttach(ctx context.Context, cell int, limit time.Duration) error
	// WaitIdle returns once the handset has no RRC connection to the cell.
	WaitIdle(ctx context.Context, cell int, limit time.Duration) error
	// ReleaseRRC ends the RRC connection and waits for idle.
	ReleaseRRC(ctx context.Context, cell int) error
	ActivateBearer(ctx context.Context, cell int, bearer Bearer) error
	// ReleaseBearers deactivates every dedicated bearer.
	ReleaseBearers(ctx context.Context, cell int) error
	// Check fails if a cell that was switched on is no longer on the air.
	Check(ctx context.Context) error
	// AllOff turns off whatever may be radiating. It tries every cell, whichever fails.
	AllOff(ctx context.Context) error

	sealed()
}
