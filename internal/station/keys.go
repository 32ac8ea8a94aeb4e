package station

import "mcxbench/internal/record"

// keysRole lists the bench's keys among its devices, since the handset must have been provisioned from the same file.
const keysRole = "keys"

// identifyKeys records which stored keys the SS has, if any.
func (d *devices) identifyKeys() {
	core := d.SS.Core
	if core == nil || core.Origin() == "" {
		return
	}
	d.Record.Add(record.Event{Device: &record.Device{Role: keysRole, Identity: core.Origin()}})
	if warning := core.KeyWarning(); warning != "" {
		d.Record.Warnf("%s", warning)
	}
}
