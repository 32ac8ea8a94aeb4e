package handset

import (
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/mc"
)

// callSettings are what the documents of a service say about its calls.
type callSettings struct {
	groupT           string
	protectMedia     bool
	resourcePriority map[mc.Priority]string
	private          privateProfile
}

// callSettings are the preshared ones until the documents come.
func (h *Handset) callSettings(service mc.Service) *callSettings {
	if h.learnt[service] == nil {
		h.learnt[service] = &callSettings{
			groupT: h.config.Directories[service].GroupT,
			// A client that waits for its documents protects media until they say otherwise.
			protectMedia:     h.config.ProtectMedia || h.config.Bootstrap != nil,
			resourcePriority: h.config.ResourcePriority[service],
		}
	}
	return h.learnt[service]
}

func (c *call) settings() *callSettings { return c.h.callSettings(c.service) }

// protectMediaElement is where a group document says whether media is protected.
var protectMediaElement = map[mc.Service]string{
	mc.MCPTT:   "list-service/protect-media",
	mc.MCVideo: "mcvideo-protect-media",
}

// takeDocument keeps what calls need.
func (h *Handset) takeDocument(service mc.Service, root *etree.Element) {
	s := h.callSettings(service)
	switch root.Tag {
	case "service-configuration-info":
		s.resourcePriority = map[mc.Priority]string{}
		for _, priority := range []mc.Priority{mc.Normal, mc.Emergency, mc.ImminentPeril} {
			name := strings.ReplaceAll(priority.String(), " ", "-") + "-resource-priority/resource-priority-"
			s.resourcePriority[priority] = find(root, name+"namespace") + "." + find(root, name+"priority")
		}
	case string(service) + "-user-profile":
		s.private = readPrivateProfile(service, root)
	case "group":
		s.protectMedia, s.groupT = find(root, protectMediaElement[service]) != "false", ""
		h.renewControlKey(service)
		if regrouped := root.FindElement("//on-network-regrouped"); regrouped != nil {
			s.groupT = regrouped.SelectAttrValue("temporary-MCPTT-group-ID", "")
		}
	}
}
