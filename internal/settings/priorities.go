package settings

import "mcxbench/internal/wire/mc"

// ResourcePriorities are those of a service's configuration. MCPTT has the values of TS 36.579-1 5.5.8.4.
func (m MCX) ResourcePriorities(service mc.Service) ResourcePriorities {
	if service == mc.MCPTT {
		return ResourcePriorities{Emergency: "mcpttp.8", ImminentPeril: "mcpttp.5", Normal: "mcpttp.1"}
	}
	return m.ResourcePriority
}
