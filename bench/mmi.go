package bench

import "mcxbench/internal/mmi"

// chooseMMI sets the driver that ue.mmi.driver names; person makes the one that asks somebody.
// No device is open yet, and recovery may replace d.Modem, so a driver must look it up at each use.
// The virtual handset takes its place when it starts.
func (d *devices) chooseMMI(person func() mmi.Driver) {
	if d.Settings.UE.MMI.Driver == "prompt" {
		d.MMI = person()
	}
}
