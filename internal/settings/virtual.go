package settings

import "time"

// VirtualBench is how the virtual devices behave.
type VirtualBench struct {
	Faults     []string      `key:"faults" is:"public"`
	Variations []string      `key:"variations" is:"public"`
	Latency    time.Duration `key:"latency" is:"public" min:"0s" max:"1m"`
	Seed       uint32        `key:"seed" is:"public"`

	// Cells and GNSS are the kinds of virtual instrument, and Transport is how they are reached. Empty means the first choice.
	Cells     string `key:"cells" is:"public" choices:"cmw500,amarisoft,uxm,md8475,manual"`
	GNSS      string `key:"gnss" is:"public" choices:"smbv100b,gsg,manual"`
	Transport string `key:"transport" is:"public" choices:"socket,hislip,vxi11"`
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
