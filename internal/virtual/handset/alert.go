package handset

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// alert tells group A that the user has entered or left the emergency state.
func (h *Handset) alert() {
	parts := []sipmsg.Part{h.infoPart(mc.MCVideo, mcinfo.Info{RequestURI: h.config.GroupA, Alert: mcinfo.FlagOf(h.emergency)})}
	if h.emergency {
		parts = append(parts, h.emergencyReport())
	}
	m := h.newRequest("MESSAGE", h.config.Server)
	askFor(m, mc.MCVideo)
	h.setParts(m, mc.MCVideo, parts...)
	h.send(m, nil)
}
