package handset

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// alert tells group A that the user has entered or left the emergency state.
func (h *Handset) alert() {
	b := body{service: mc.MCVideo, info: &mcinfo.Info{RequestURI: h.config.GroupA, Alert: mcinfo.FlagOf(h.emergency)}}
	if h.emergency {
		b.report = h.emergencyReport()
	}
	m := h.newRequest("MESSAGE", h.config.Server)
	askFor(m, mc.MCVideo)
	h.setBody(m, b)
	h.send(m, nil)
}
