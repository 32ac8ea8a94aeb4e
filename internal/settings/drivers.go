package settings

import (
	"cmp"
	"fmt"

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

// loadProfile reads the lab's profile, or else the built-in one of the driver.
func loadProfile(o Origins, file, kind string) (profile.Profile, error) {
	if file == "" {
		return profile.BuiltIn(kind)
	}
	return profile.Load(o.resolve(file))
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
