package settings

import (
	"math"
	"slices"
	"time"

	"mcxbench/internal/driver/profile"
)

// Cells is the cell simulator and the cells of TS 36.508 4.4.2 that the cases use.
type Cells struct {
	Driver         string   `key:"driver" is:"public" choices:"none,virtual,cmw500,amarisoft,uxm,md8475,profile,manual"`
	Resource       Resource `key:"resource" is:"public"`
	Profile        string   `key:"profile" is:"public"`
	SecondCell     bool     `key:"second_cell" is:"public"`
	Preset         bool     `key:"preset" is:"public"`
	Band           int      `key:"band" is:"public" min:"1" max:"255"`
	EARFCN         int      `key:"earfcn" is:"public" min:"0" max:"262143"`
	Bandwidth      float64  `key:"bandwidth" is:"public"`
	Level          float64  `key:"level" is:"public" min:"-160" max:"-30"`
	NeighbourLevel float64  `key:"neighbour_level" is:"public" min:"-160" max:"-30"`
	OffLevel       float64  `key:"off_level" is:"public" min:"-200" max:"-130"`
	// Detection is how long a handset may take to find a cell.
	Detection   time.Duration `key:"detection" is:"public" min:"0s" max:"20m"`
	Attenuation float64       `key:"attenuation" is:"public" min:"-50" max:"90"`
	Cell1       Cell          `key:"cell1"`
	Cell2       Cell          `key:"cell2"`
	Cell4       Cell          `key:"cell4"`
	CMW500      struct {
		Instances int   `key:"instances" is:"public" min:"1" max:"2"`
		Route1    Route `key:"route1" is:"public"`
		Route2    Route `key:"route2" is:"public"`
		PCSCF     PCSCF `key:"pcscf" is:"public"`
	} `key:"cmw500"`
	Amarisoft struct {
		ENB       RemoteAPI `key:"enb" is:"public"`
		MME       RemoteAPI `key:"mme" is:"public"`
		Password  string    `key:"password" is:"secret"`
		FullLevel float64   `key:"full_level" is:"public" min:"-160" max:"0"`
	} `key:"amarisoft"`

	// Commands is the profile of the driver, or nil if the driver is not one.
	Commands *profile.Cells
}

// Cell is the identity of one cell.
type Cell struct {
	MCC MCC    `key:"mcc" is:"public"`
	MNC MNC    `key:"mnc" is:"public"`
	TAC uint16 `key:"tac" is:"public"`
	ECI uint32 `key:"eci" is:"public" max:"0xFFFFFFF"`
	PCI int    `key:"pci" is:"public" min:"0" max:"503"`
}

// Cell returns Cell 1, 2 or 4.
func (c Cells) Cell(number int) Cell { return map[int]Cell{1: c.Cell1, 2: c.Cell2, 4: c.Cell4}[number] }

// GNSS is the generator and the locations of TS 36.508 4.11.2 that the cases use.
type GNSS struct {
	Driver    string        `key:"driver" is:"public" choices:"none,virtual,smbv100b,smw200a,gsg,profile,manual"`
	Resource  Resource      `key:"resource" is:"public"`
	Profile   string        `key:"profile" is:"public"`
	Move      bool          `key:"move" is:"public"`
	Level     float64       `key:"level" is:"public" min:"-160" max:"20"`
	StartTime StartTime     `key:"start_time" is:"public"`
	FirstFix  time.Duration `key:"first_fix" is:"public" min:"0s" max:"20m"`
	Refix     time.Duration `key:"refix" is:"public" min:"0s" max:"20m"`
	HIL       bool          `key:"hil" is:"public"`
	// ResetBeforeAttach moves the reset of UTC time and location with which a case begins into its preamble.
	ResetBeforeAttach bool     `key:"reset_before_attach" is:"public"`
	Speed             float64  `key:"speed" is:"public" min:"0.1" max:"500"`
	Location1         Location `key:"location1"`
	Location7         Location `key:"location7"`
	Location8         Location `key:"location8"`

	// Commands is the profile of the driver, or nil if the driver is not one.
	Commands *profile.GNSS
}

// Location is a WGS 84 position.
type Location struct {
	Latitude  float64 `key:"latitude,required" is:"public" min:"-90" max:"90"`
	Longitude float64 `key:"longitude,required" is:"public" min:"-180" max:"180"`
	Altitude  float64 `key:"altitude" is:"public" min:"-1000" max:"18000"`
}

// Location returns location #1, #7 or #8.
func (g GNSS) Location(number int) Location {
	return map[int]Location{1: g.Location1, 7: g.Location7, 8: g.Location8}[number]
}

// The cell identities and locations stand in for the values of TS 36.508, which are unconfirmed;
// a verdict compares with what the bench set.
func defaultCells() Cells {
	c := Cells{
		Driver: Virtual, SecondCell: true, Band: 1, EARFCN: 300, Bandwidth: 10, Level: -79, NeighbourLevel: -85,
		OffLevel: -145, Detection: 35 * time.Second,
		Cell1: Cell{MCC: "001", MNC: "01", TAC: 1, ECI: 0x100, PCI: 0},
		Cell2: Cell{MCC: "001", MNC: "01", TAC: 1, ECI: 0x102, PCI: 2},
		Cell4: Cell{MCC: "002", MNC: "11", TAC: 1, ECI: 0x304, PCI: 4},
	}
	c.CMW500.Instances = 2
	c.Amarisoft.FullLevel = -30 // of the virtual one; a real one must be measured
	return c
}

const firstLatitude = 35.744167

func defaultGNSS() GNSS {
	return GNSS{
		Driver: Virtual, Move: true, Level: -125, FirstFix: time.Minute, Refix: 15 * time.Second, HIL: true, Speed: 10,
		Location1: Location{firstLatitude, 139.695834, 30},
	}
}

// completeLocations puts #7 99 m east of #1, and #8 99 m north of #7, as far as they are not given.
func (g *GNSS) completeLocations(o Origins) {
	const east, north = 0.0011, 0.000894 // degrees, at firstLatitude
	cos := func(degrees float64) float64 { return math.Cos(degrees * math.Pi / 180) }
	round := func(degrees float64) float64 { return math.Round(degrees*1e6) / 1e6 }
	fill := func(key string, l *Location, with Location) {
		if !o.Given(key + ".latitude") {
			l.Latitude = with.Latitude
		}
		if !o.Given(key + ".longitude") {
			l.Longitude = with.Longitude
		}
		if !o.Given(key + ".altitude") {
			l.Altitude = with.Altitude
		}
	}
	next := g.Location1
	next.Longitude = round(math.Remainder(next.Longitude+east*cos(firstLatitude)/cos(next.Latitude), 360))
	fill("gnss.location7", &g.Location7, next)
	next = g.Location7
	next.Latitude = round(min(next.Latitude+north, 90))
	fill("gnss.location8", &g.Location8, next)
}

func (s *Settings) instrumentRules(o Origins) []rule {
	sameCell := func(a, b Cell) bool { return a.MCC == b.MCC && a.MNC == b.MNC && a.ECI == b.ECI }
	samePLMN := func(a, b Cell) bool { return a.MCC == b.MCC && a.MNC == b.MNC }
	c := s.Cells
	return append(s.driverRules(o), []rule{
		{o.Given("cells.band") && !o.Given("cells.earfcn") && c.Band != 1, "cells.earfcn", "give a downlink channel of that band"},
		{!slices.Contains([]float64{1.4, 3, 5, 10, 15, 20}, c.Bandwidth), "cells.bandwidth", "want 1.4, 3, 5, 10, 15 or 20 (MHz)"},
		{c.NeighbourLevel > c.Level-3, "cells.neighbour_level", "it must be at least 3 dB under cells.level, or the handset need not reselect"},
		{sameCell(c.Cell1, c.Cell2), "cells.cell2.eci", "Cells 1 and 2 need different identities"},
		{!samePLMN(c.Cell1, c.Cell2), "cells.cell2.mnc", "Cells 1 and 2 must have the same MCC and MNC (TS 36.579-1 5.4.9)"},
		{samePLMN(c.Cell1, c.Cell4), "cells.cell4.mnc", "Cell 4 must be in another PLMN than Cell 1 (TS 36.579-1 5.4.9)"},
		{c.Cell2.PCI == c.Cell1.PCI || c.Cell2.PCI == c.Cell4.PCI, "cells.cell2.pci", "cells that are on together need different PCIs"},
	}...)
}
