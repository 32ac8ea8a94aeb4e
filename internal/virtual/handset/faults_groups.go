package handset

import (
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/xcapdiff"
)

// groupFaults are those of subscriptions, affiliation and group selection.
var groupFaults = []fault{
	newFault("unsubscribe-keeps-expiry", "refreshes a subscription when it should end it",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "SUBSCRIBE" && m.Get("Expires") == "0" {
				m.Set("Expires", forEver)
			}
		}),
	),
	newFault("unsubscribes-outside-dialog", "ends its subscription to a conference with a SUBSCRIBE in a new dialog",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.unsubscribesInDialog = false }),
	),
	newFault("mcptt-info-for-conference", "subscribes to the conference of an MCVideo call with MCPTT's info body",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) {
			b.conferenceNames = func(mc.Service) mc.Service { return mc.MCPTT }
		}),
	),
	newFault("short-subscription", "subscribes for 3600 s",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "SUBSCRIBE" && m.Get("Expires") == forEver && m.Get("Event") != xcapdiff.Event {
				m.Set("Expires", "3600")
			}
		}),
	),
	newFault("subscribes-to-group", "names its group, not its user, when it subscribes to affiliations",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			toPresence := b.message.Method == "SUBSCRIBE" && b.message.Get("Event") == presence.Event
			if toPresence && b.info.RequestType != presence.AliasDetermination {
				b.info.RequestURI = h.groupOf(b.service)
			}
		}),
	),
	newFault("deaffiliate-keeps-expiry", "does not set Expires to 0 when it leaves its last group",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "PUBLISH" && m.Get("Expires") == "0" {
				m.Set("Expires", forEver)
			}
		}),
	),
	newFault("no-p-id", "leaves p-id out of its affiliations",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.presence != nil && len(b.presence.Affiliations) > 0 {
				b.presence.PID = ""
			}
		}),
	),
	newFault("selection-targets-self", "lists its own user as the target of a group selection message",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.message.Method == "MESSAGE" && b.resources != nil {
				b.resources = []string{h.config.ServiceIDs[b.service]}
			}
		}),
	),
}
