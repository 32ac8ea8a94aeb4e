package air

import "slices"

// Wiring is what a lab has got wrong between its simulator and the handset. The zero value is right.
type Wiring struct {
	// Unheard tells the cells whose RF does not reach the handset. It may be nil.
	Unheard func(Cell) bool
	// OtherCard is a USIM whose key is not the one that the simulator has been given.
	OtherCard bool
	// NoAddresses is a network without a pool of addresses, and NoRoute one whose packets do not reach the SS.
	NoAddresses, NoRoute bool
}

// To returns the cells as they reach the handset.
func (w Wiring) To(cells LTE) LTE { return wired{w, cells} }

type wired struct {
	Wiring
	source LTE
}

func (w wired) Cells() []Cell {
	cells := w.source.Cells()
	if w.Unheard != nil {
		cells = slices.DeleteFunc(cells, w.Unheard)
	}
	for i := range cells {
		cells[i].Network = wiredNetwork{cells[i].Network, w.Wiring}
	}
	return cells
}

type wiredNetwork struct {
	Network
	wiring Wiring
}

func (n wiredNetwork) Attach(k [16]byte, opc *[16]byte) bool {
	if n.wiring.OtherCard {
		k[0] ^= 0xFF
	}
	return n.Network.Attach(k, opc)
}

func (n wiredNetwork) Connect(pdns []PDN) []PDN {
	if n.wiring.NoAddresses {
		return nil
	}
	given := n.Network.Connect(pdns)
	for i := range given {
		given[i].IsUnrouted = n.wiring.NoRoute
	}
	return given
}
