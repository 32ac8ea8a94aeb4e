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

// switchTime is how long a cell stays PENDing.
const switchTime = 200 * time.Millisecond

// Instrument is the virtual CMW500.
type Instrument struct {
	scpiserver.Server
	instances []*instance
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
	prepared    string   // the profile of the next dedicated bearer
	selected    string   // the bearer that DISConnect releases
}

// Start serves a CMW500 in its reset state. Unless dropAfter is zero, each cell goes off by itself that long after it came on.
func Start(c clock.Clock, dropAfter time.Duration) (*Instrument, error) {
	box := &Instrument{}
	var commands []scpiserver.Command
	for number := 1; number <= 2; number++ {
		in := &instance{box: box, clock: c, cellSettings: resetValues, lifetime: dropAfter}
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
			cells = append(cells, air.Cell{MCC: fmt.Sprintf("%03d", in.mcc), MNC: mnc, TAC: uint16(in.tac), ECI: uint32(in.eci), Level: in.level, Network: in})
		}
	}
	return cells
}

func (in *instance) adjusted() bool { return in.clock.Now().Sub(in.switched) >= switchTime }

// update applies what time alone has changed.
func (in *instance) update() {
	now := in.clock.Now()
	if in.on && in.lifetime > 0 && now.Sub(in.switched) >= in.lifetime {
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
		in.bearers = append(in.bearers, fmt.Sprintf("%d (->5, %s)", 6+len(in.bearers), in.prepared))
		in.traffic()
	case action == "DISC":
		in.bearers = slices.DeleteFunc(in.bearers, func(id string) bool { return id == in.selected })
	default:
		in.detach()
	}
	return nil
}
