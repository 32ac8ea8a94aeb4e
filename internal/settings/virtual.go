package settings

import "time"

// VirtualBench is how the virtual devices behave.
type VirtualBench struct {
	Faults     []string      `key:"faults" is:"public"`
	Variations []string      `key:"variations" is:"public"`
	Latency    time.Duration `key:"latency" is:"public" min:"0s" max:"1m"`
	Seed       uint32        `key:"seed" is:"public"`
	// Pace is how slow the devices are. Empty means the first choice.
	Pace string `key:"pace" is:"public" choices:"quick,slow"`
	// Without lists the options that the R&S instruments lack.
	Without []string `key:"without" is:"public" choices:"ks510,k109"`

	// Cells and GNSS are the kinds of virtual instrument, and Transport is how they are reached. Empty means the first choice.
	Cells     string `key:"cells" is:"public" choices:"cmw500,amarisoft,uxm,md8475,manual"`
	GNSS      string `key:"gnss" is:"public" choices:"smbv100b,gsg,manual"`
	Transport string `key:"transport" is:"public" choices:"socket,hislip,vxi11"`
}

// IsSlow reports whether the devices take as long as real ones may.
func (v VirtualBench) IsSlow() bool { return v.Pace == "slow" }

// hurryVirtual shortens the allowances that quick virtual devices do not need, as far as they are not given.
func (s *Settings) hurryVirtual(o Origins) {
	hurry := func(driver, key string, allowance *time.Duration, to time.Duration) {
		if driver == Virtual && !s.Virtual.IsSlow() && !o.Given(key) {
			*allowance = to
		}
	}
	hurry(s.GNSS.Driver, "gnss.first_fix", &s.GNSS.FirstFix, 0)
	hurry(s.GNSS.Driver, "gnss.refix", &s.GNSS.Refix, 2*time.Second)
	hurry(s.Cells.Driver, "cells.detection", &s.Cells.Detection, 500*time.Millisecond)
}

// VirtualDevices names the devices that are virtual.
func (s *Settings) VirtualDevices() []string {
	return s.devices(func(d string) bool { return d == Virtual })
}

// WhollyVirtual reports whether no real device and no person takes part, so that the clock may skip.
func (s *Settings) WhollyVirtual() bool {
	return s.UE.AT.Port == Virtual && s.UE.MMI.Driver != "prompt" &&
		len(s.devices(func(d string) bool { return d != Virtual && d != None })) == 0
}

func (s *Settings) devices(is func(driver string) bool) []string {
	var names []string
	for _, d := range [][2]string{{"handset", s.UE.AT.Port}, {"cell simulator", s.Cells.Driver}, {"GNSS generator", s.GNSS.Driver}} {
		if is(d[1]) {
			names = append(names, d[0])
		}
	}
	return names
}
