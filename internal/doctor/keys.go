package doctor

import "context"

func (d *doctor) checkKeys(context.Context) {
	if d.SS == nil || d.SS.Core == nil || d.SS.Core.Origin() == "" {
		return
	}
	if warning := d.SS.Core.KeyWarning(); warning != "" {
		d.say("keys", Warning, "%s. Their CA has the SHA-256 %s", warning, d.SS.Core.Fingerprint())
		return
	}
	d.say("keys", Healthy, "%s", d.SS.Core.Origin())
}
