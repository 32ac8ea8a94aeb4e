package station

import (
	"cmp"
	"slices"

	"mcxbench/internal/mmi"
	"mcxbench/internal/settings"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/callbox"
	"mcxbench/internal/virtual/cmw500"
	"mcxbench/internal/virtual/gsg"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/virtual/md8475"
	"mcxbench/internal/virtual/operator"
	"mcxbench/internal/virtual/scpiserver"
	"mcxbench/internal/virtual/smbv"
	"mcxbench/internal/virtual/uxm"
)

// address is where a driver reaches its instrument. Each kind has its own fields.
type address struct {
	resource string
	enb, mme string
	person   mmi.Driver
}

type virtualInstruments struct {
	cells           air.LTE
	gnss            air.Sky
	cellsAt, gnssAt address
}

// radiate lets the virtual handset hear them.
func (v *virtualInstruments) radiate(config *handset.Config) {
	config.LTE, config.Sky = v.cells, v.gnss
}

// StartVirtualInstruments starts those that are not running yet. Unlike the handset, they need no SS.
func (d *devices) StartVirtualInstruments() (err error) {
	s, v := d.Settings, &d.virtual
	if s.Cells.Driver == settings.Virtual && v.cells == nil {
		if v.cells, v.cellsAt, err = d.startVirtualCells(); err != nil {
			v.cells = nil
			return err
		}
		v.cells = d.wiring().To(v.cells)
	}
	if s.GNSS.Driver == settings.Virtual && v.gnss == nil {
		if v.gnss, v.gnssAt, err = d.startVirtualGNSS(); err != nil {
			v.gnss = nil
		}
	}
	return err
}

func (d *devices) pace() air.Pace {
	if d.Settings.Virtual.IsSlow() {
		return air.Slow
	}
	return air.Quick
}

func (d *devices) hasOption(name string) bool {
	return !slices.Contains(d.Settings.Virtual.Without, name)
}

// setupByHand is a lab that has followed its bench file.
func (d *devices) setupByHand() air.Setup {
	s, usim := d.Settings.Cells, d.Settings.USIM
	setup := air.Setup{Clock: d.Clock, K: usim.K, OPc: (*[16]byte)(usim.OPc), DropAfter: d.faultAfter(cellDropsOut)}
	setup.PCSCF = d.Settings.SSHost()
	if d.Settings.CellsKind() != settings.Amarisoft { // whose cells never stop
		setup.Pace = d.pace()
	}
	for _, c := range []settings.Cell{s.Cell1, s.Cell2, s.Cell4} {
		setup.Cells = append(setup.Cells, air.Preset{
			Cell: air.Cell{MCC: string(c.MCC), MNC: string(c.MNC), TAC: c.TAC, ECI: c.ECI, Level: s.Level},
			PCI:  c.PCI, EARFCN: s.EARFCN, Bandwidth: s.Bandwidth,
		})
	}
	return setup
}

// reach takes over a server that has just been started, with the error of that.
func (d *devices) reach(server *scpiserver.Server, err error) (address, error) {
	if err != nil {
		return address{}, err
	}
	d.closers = append(d.closers, server.Close)
	resource, err := server.ResourceOver(cmp.Or(d.Settings.Virtual.Transport, scpiserver.Socket))
	return address{resource: resource}, err
}

func (d *devices) startVirtualCells() (air.LTE, address, error) {
	s, setup := d.Settings, d.setupByHand()
	switch s.CellsKind() {
	case settings.Amarisoft:
		box := callbox.Start(setup, s.Cells.Amarisoft.FullLevel-s.Cells.Attenuation, string(s.USIM.IMSI))
		d.closers = append(d.closers, box.Close)
		box.SetPassword(s.Cells.Amarisoft.Password)
		enb, mme := box.Addresses()
		return box, address{enb: enb, mme: mme}, nil
	case settings.UXM:
		box, err := uxm.Start(setup)
		at, err := d.reach(&box.Server, err)
		return box, at, err
	case settings.MD8475:
		box, err := md8475.Start(setup)
		if err != nil {
			return nil, address{}, err
		}
		d.closers = append(d.closers, box.Close)
		return box, address{resource: box.Resource()}, nil
	case settings.Manual:
		person := operator.New(setup)
		return person, address{person: person}, nil
	}
	box, err := cmw500.Start(setup, d.hasOption("ks510"))
	if s.Cells.Commands != nil {
		box.SetUpByHand(setup.PCSCF)
	}
	if d.hasFault(dauOff) {
		box.SwitchDAUOff()
	}
	at, err := d.reach(&box.Server, err)
	return box, at, err
}

func (d *devices) startVirtualGNSS() (air.Sky, address, error) {
	setup := air.SkySetup{Clock: d.Clock, Pace: d.pace(), StopAfter: d.faultAfter(gnssStops)}
	switch d.Settings.GNSSKind() {
	case settings.GSG:
		box, err := gsg.Start(setup)
		at, err := d.reach(&box.Server, err)
		return box, at, err
	case settings.Manual:
		person := operator.New(d.setupByHand())
		return person, address{person: person}, nil
	}
	box, err := smbv.Start(setup, d.hasOption("k109"))
	at, err := d.reach(&box.Server, err)
	return box, at, err
}
