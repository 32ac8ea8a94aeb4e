package settings

import (
	"cmp"
	"fmt"
	"path/filepath"

	"mcxbench/internal/driver"
	"mcxbench/internal/driver/amarisoft"
	"mcxbench/internal/driver/profile"
)

// The names of the instrument drivers.
const (
	CMW500    = "cmw500"
	Amarisoft = "amarisoft"
	UXM       = "uxm"
	MD8475    = "md8475"
	SMBV100B  = "smbv100b"
	GSG       = "gsg"
	Profile   = "profile"
	Manual    = "manual"
)

// RemoteAPI is the address of an Amarisoft server, or empty.
type RemoteAPI string

// Validate implements userfile.Validator.
func (r RemoteAPI) Validate() error {
	if r == "" {
		return nil
	}
	return amarisoft.CheckAddress(string(r))
}

// CellsKind is cells.driver, or the kind of the virtual simulator.
func (s *Settings) CellsKind() string {
	if s.Cells.Driver == Virtual {
		return cmp.Or(s.Virtual.Cells, CMW500)
	}
	return s.Cells.Driver
}

// GNSSKind is gnss.driver, or the kind of the virtual generator.
func (s *Settings) GNSSKind() string {
	if s.GNSS.Driver == Virtual {
		return cmp.Or(s.Virtual.GNSS, SMBV100B)
	}
	return s.GNSS.Driver
}

// CellCapabilities are those of the driver, less what the bench file says that the instrument lacks.
func (s *Settings) CellCapabilities() (can driver.CellCapabilities) {
	switch kind := s.CellsKind(); {
	case s.Cells.Commands != nil:
		can = s.Cells.Commands.Capabilities()
	case kind == CMW500:
		can = driver.CMW500
		can.SecondCell = s.Cells.CMW500.Instances > 1
	case kind == Amarisoft:
		can = driver.Amarisoft
	case kind == Manual:
		can = driver.ManualCells
	}
	can.SecondCell = can.SecondCell && s.Cells.SecondCell
	return can
}

// GNSSCapabilities are those of the driver, less what the bench file says that the instrument lacks.
func (s *Settings) GNSSCapabilities() (can driver.GNSSCapabilities) {
	switch kind := s.GNSSKind(); {
	case s.GNSS.Commands != nil:
		can = s.GNSS.Commands.Capabilities()
	case kind == Manual:
		can = driver.ManualGNSS
	case kind != None:
		can = driver.SMBV
	}
	can.Move = can.Move && s.GNSS.Move
	return can
}

// CellsSetByHand reports whether the cells have the identities of the bench file on a person's word.
func (s *Settings) CellsSetByHand() bool {
	return s.CellsKind() == Manual || s.Cells.Preset && !s.CellCapabilities().Identity
}

// DriverDeviations lists what the drivers leave unchecked.
func (s *Settings) DriverDeviations() []string {
	cells, gnss := s.CellCapabilities(), s.GNSSCapabilities()
	var list []string
	add := func(section, name string, holds bool, text string) {
		if holds && name != None {
			list = append(list, fmt.Sprintf("%s.driver=%s: %s", section, name, text))
		}
	}
	add("cells", s.Cells.Driver, s.CellsSetByHand(), "the identities of the cells were set by hand, and are taken on trust")
	add("cells", s.Cells.Driver, !cells.Identity && !s.Cells.Preset, "the identities of the cells are as on the instrument")
	add("cells", s.Cells.Driver, !cells.Level, "the level of the cell is as on the instrument")
	add("cells", s.Cells.Driver, !cells.Watch, "a cell that drops out is not noticed")
	add("gnss", s.GNSS.Driver, s.GNSSKind() == Manual, "the position was set by hand, and is taken on trust")
	add("gnss", s.GNSS.Driver, !gnss.Level, "the level of the satellites is as on the instrument")
	add("gnss", s.GNSS.Driver, !gnss.Watch, "a simulation that stops is not noticed")
	return list
}

// loadProfile reads the lab's profile, whose path starts at the bench file, or else the built-in one of the driver.
func loadProfile(o Origins, file, kind string) (profile.Profile, error) {
	if file == "" {
		return profile.BuiltIn(kind)
	}
	if !filepath.IsAbs(file) {
		file = filepath.Join(filepath.Dir(o.file), file)
	}
	return profile.Load(file)
}

// instrument is what the rules of a cell simulator and of a generator share.
type instrument struct {
	section, driver, kind, profile string
	resource                       Resource
	virtualKind                    string
}

func (in instrument) rules(s *Settings, profileErr error, ofOtherKind bool) []rule {
	key := func(name string) string { return in.section + "." + name }
	overSCPI := in.kind != None && in.kind != Manual && in.kind != Amarisoft
	addressed := overSCPI && in.driver != Virtual
	return []rule{
		{addressed && in.resource == "", key("resource"), "give the instrument's address, such as TCPIP::192.0.2.10::5025::SOCKET"},
		{!addressed && in.driver != None && in.resource != "", key("resource"), key("driver") + " is " + in.driver + ", so this address would not be used"},
		{in.driver == Profile && in.profile == "", key("profile"), "give the profile's file"},
		{in.profile != "" && in.driver != None && in.driver != Profile && (in.driver != Virtual || !overSCPI), key("profile"),
			"the " + in.kind + " driver takes no profile; set " + key("driver") + " to profile"},
		{profileErr != nil, key("profile"), fmt.Sprint(profileErr)},
		{ofOtherKind, key("profile"), "the file does not say profile: " + in.section},
		{in.driver == Manual && s.UE.MMI.Driver != "prompt", key("driver"), "manual needs somebody to ask; set ue.mmi.driver to prompt"},
		{in.virtualKind != "" && in.driver != Virtual && in.driver != None, "virtual." + in.section, key("driver") + " is not virtual, so this would not be used"},
	}
}

// driverRules also loads the profiles.
func (s *Settings) driverRules(o Origins) []rule {
	c, g := &s.Cells, &s.GNSS
	var cellsErr, gnssErr error
	var cells, gnss profile.Profile
	if c.Driver != None {
		cells, cellsErr = loadProfile(o, c.Profile, s.CellsKind())
	}
	if g.Driver != None {
		gnss, gnssErr = loadProfile(o, g.Profile, s.GNSSKind())
	}
	c.Commands, g.Commands = cells.Cells, gnss.GNSS

	rules := instrument{"cells", c.Driver, s.CellsKind(), c.Profile, c.Resource, s.Virtual.Cells}.rules(s, cellsErr, cells.GNSS != nil)
	rules = append(rules, instrument{"gnss", g.Driver, s.GNSSKind(), g.Profile, g.Resource, s.Virtual.GNSS}.rules(s, gnssErr, gnss.Cells != nil)...)
	callbox := c.Driver == Amarisoft
	return append(rules,
		rule{callbox && c.Amarisoft.ENB == "", "cells.amarisoft.enb", "give the address of the eNB's remote API, such as ws://192.0.2.10:9001"},
		rule{callbox && c.Amarisoft.MME == "", "cells.amarisoft.mme", "give the address of the MME's remote API, such as ws://192.0.2.10:9000"},
		rule{callbox && !o.Given("cells.amarisoft.full_level"), "cells.amarisoft.full_level", "give the RS EPRE in dBm of a cell whose gain is 0 dB"},
		rule{s.CellsKind() == Amarisoft && c.Level > c.Amarisoft.FullLevel-c.Attenuation, "cells.level", "it is over cells.amarisoft.full_level less cells.attenuation, and the eNB can only attenuate"},
		rule{c.Driver == Virtual && c.Amarisoft.ENB+c.Amarisoft.MME != "", "cells.amarisoft.enb", "cells.driver is virtual, so this address would not be used"},
		rule{s.CellsKind() == MD8475 && c.Driver == Virtual && cmp.Or(s.Virtual.Transport, "socket") != "socket", "virtual.transport", "the MD8475 has only a raw socket"},
	)
}
