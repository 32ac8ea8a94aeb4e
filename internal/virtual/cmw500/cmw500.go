// Package cmw500 is a virtual R&S CMW500 with two LTE signalling instances.
package cmw500

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/scpiserver"
)

// Instrument is the virtual CMW500.
type Instrument struct {
	scpiserver.Server
	pace          air.Pace
	hasKS510      bool
	isSetUpByHand bool
	instances     []*instance
	dau           dau
	// pdns are the handset's. That both instances know them is an assumption; see the variation reattaches.
	pdns []air.PDN
}

// instance is one LTE signalling application. The server's lock guards it.
type instance struct {
	box   *Instrument
	clock clock.Clock
	cellSettings

	on       bool
	switched time.Time
	lifetime time.Duration // after which the cell drops out; 0 for never

	attached    bool
	connected   bool
	lastTraffic time.Time
	bearers     []string // dedicated
	prepared    string   // the default bearer and the profile of the next dedicated bearer
	selected    string   // the bearer that DISConnect releases
}

// Start serves a CMW500 in its reset state, so it takes only the clock, the pace and DropAfter from the setup.
// Option KS510 is the advanced signalling.
func Start(setup air.Setup, hasKS510 bool) (*Instrument, error) {
	box := &Instrument{pace: setup.Pace, hasKS510: hasKS510, dau: dauResetValues}
	commands := box.dau.commands()
	for number := 1; number <= 2; number++ {
		in := &instance{box: box, clock: setup.Clock, cellSettings: resetValues, lifetime: setup.DropAfter}
		box.instances = append(box.instances, in)
		commands = append(commands, in.commands(fmt.Sprintf("LTE:SIGN%d", number))...)
	}
	return box, box.Start("Rohde&Schwarz,CMW,virtual,mcxbench", commands)
}

// Cells implements air.LTE.
func (box *Instrument) Cells() []air.Cell {
	box.Lock()
	defer box.Unlock()
	var cells []air.Cell
	for _, in := range box.instances {
		if in.update(); in.on && in.adjusted() {
			mnc := fmt.Sprintf("%02d", in.mnc)
			if in.mncDigits == "THR" {
				mnc = fmt.Sprintf("%03d", in.mnc)
			}
			cells = append(cells, air.Cell{
				MCC: fmt.Sprintf("%03d", in.mcc), MNC: mnc, TAC: uint16(in.tac), ECI: uint32(in.eci), Level: in.level,
				SearchThreshold: in.searchThreshold(), NoIMS: !in.featureSupport || in.imsVoice != "SUPP", Network: in,
			})
		}
	}
	return cells
}

func (in *instance) searchThreshold() float64 {
	if in.intraSearch == searchOff {
		return 0
	}
	return float64(in.rxLevMin + in.intraSearch)
}

func (in *instance) adjusted() bool {
	pending := in.box.pace.CellStop
	if in.on {
		pending = in.box.pace.CellStart
	}
	return in.clock.Now().Sub(in.switched) >= pending
}

// switchCell is SOURce:...:CELL:STATe. A cell that is in that state already stays as it is.
func (in *instance) switchCell(args []string) error {
	in.update()
	was := in.on
	err := scpiserver.Bool("", &in.on, "ON", "OFF").Set(args)
	if in.on != was {
		in.switched = in.clock.Now()
	}
	return err
}

// update applies what time alone has changed.
func (in *instance) update() {
	now := in.clock.Now()
	if in.on && in.lifetime > 0 && now.Sub(in.switched) >= in.box.pace.CellStart+in.lifetime {
		in.on = false
	}
	if !in.on {
		in.detach()
	}
	if !in.keepRRC && now.Sub(in.lastTraffic) >= time.Duration(in.inactivity)*time.Second {
		in.connected = false
	}
}

func (in *instance) detach() { in.attached, in.connected, in.bearers = false, false, nil }

func (in *instance) locked(f func()) {
	in.box.Lock()
	defer in.box.Unlock()
	in.update()
	f()
}

func (in *instance) traffic() {
	in.attached, in.connected, in.lastTraffic = in.on, in.on, in.clock.Now()
}

// Attach implements air.Network. In test mode there is no IP service, so nothing to attach for.
func (in *instance) Attach(k [16]byte, opc *[16]byte) (accepted bool) {
	in.locked(func() {
		sameKeys := k == in.k && in.milenage == (opc != nil) && (opc == nil || *opc == in.opc)
		if accepted = in.on && in.connectionType == "DAPP" && (sameKeys || !in.authentication); accepted {
			in.traffic()
		}
	})
	return accepted
}

// Connect implements air.Network. Addresses and the P-CSCF come from the DAU.
func (in *instance) Connect(pdns []air.PDN) (given []air.PDN) {
	in.locked(func() {
		in.box.pdns = nil
		if in.box.dau.on {
			in.box.pdns = air.WithPCSCF(pdns, in.box.dau.pcscfFor(pdns))
		}
		given = slices.Clone(in.box.pdns)
	})
	return given
}

// Traffic implements air.Network.
func (in *instance) Traffic() { in.locked(in.traffic) }

// Leave implements air.Network.
func (in *instance) Leave() { in.locked(in.detach) }

// Connected implements air.Network.
func (in *instance) Connected() (connected bool) {
	in.locked(func() { connected = in.connected })
	return connected
}

func (in *instance) cellState() string {
	state, progress := "OFF", ",PEND"
	if in.on {
		state = "ON"
	}
	if in.adjusted() {
		progress = ",ADJ"
	}
	return state + progress
}

func (in *instance) psState() string {
	switch {
	case !in.on:
		return "OFF"
	case !in.attached:
		return "ON"
	case len(in.bearers) > 0:
		return "CEST"
	}
	return "ATT"
}

func (in *instance) rrcState() string {
	if in.connected {
		return "CONN"
	}
	return "IDLE"
}

func (in *instance) act(args []string) error {
	if err := scpiserver.Count(args, 1); err != nil {
		return err
	}
	action, err := scpiserver.ParseEnum(args[0], "CONNect", "DISConnect", "DETach")
	switch {
	case err != nil:
		return err
	case !in.attached, action == "CONN" && in.prepared == "":
		return scpiserver.ErrConflict
	case action == "CONN":
		id := firstBearer + len(in.defaultBearers()) + len(in.bearers)
		in.bearers = append(in.bearers, fmt.Sprintf("%d (->%s)", id, in.prepared))
		in.traffic()
	case action == "DISC":
		in.bearers = slices.DeleteFunc(in.bearers, func(id string) bool { return id == in.selected })
	default:
		in.detach()
	}
	return nil
}
