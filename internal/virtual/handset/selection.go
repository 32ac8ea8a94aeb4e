package handset

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
)

// This file is the remote change of the selected group: TS 24.281 9.2.4.2, and TS 24.379 10.1.4.2.

// sendSelection sends a request or its response. The MCVideo client names the group where TS 36.579-6 has it,
// and the MCPTT client where its core specification does.
func (h *Handset) sendSelection(service mc.Service, target, group string, info mcinfo.Info) {
	if service == mc.MCVideo {
		info.SelectedGroup = group
	} else {
		info.RequestURI = group
	}
	h.sendMessage(body{service: service, info: &info, resources: []string{target}}, nil)
}

func (h *Handset) takeSelection(service mc.Service, request mcinfo.Info) {
	h.client(service).selection = &request
	h.after(h.config.Latency, func() {
		if request.AffiliationRequired != mcinfo.True {
			h.confirmSelection(service)
			return
		}
		h.chooseGroups(service, request.CallingGroupID)
		h.followAffiliations(service, h.config.ServiceIDs[service])
	})
}

func (h *Handset) confirmSelection(service mc.Service) {
	c := h.client(service)
	request := c.selection
	if request == nil {
		return
	}
	c.selection = nil
	outcome := mcinfo.Info{ResponseType: mcinfo.SelectionResponse, Outcome: "success"}
	h.sendSelection(service, request.CallingUserID, request.CallingGroupID, outcome)
}
