package handset

import (
	"slices"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

// displayFaults keep something from the user.
var displayFaults = []fault{
	newFault("incoming-call-not-shown", "does not tell the user of an incoming call",
		hide(mmi.ShowsIncomingCall),
	),
	newFault("grant-not-shown", "does not tell the user that it may transmit",
		hide(mmi.ShowsGranted),
	),
	newFault("emergency-not-shown", "does not tell the user that a call is an emergency call",
		hide(mmi.ShowsEmergencyCall),
	),
	newFault("peril-not-shown", "does not tell the user that a call is an imminent peril call",
		hide(mmi.ShowsImminentPerilCall),
	),
	newFault("announcement-not-shown", "does not tell the user of another's transmission",
		hide(mmi.ShowsAnnounced),
	),
	newFault("peril-hides-announcement", "does not tell the user of another's transmission in an imminent peril call",
		toUser.edit(func(h *Handset, n *notice) {
			if c := h.current(); n.name == mmi.ShowsAnnounced && c != nil && c.priority == mc.ImminentPeril {
				n.hidden = true
			}
		}),
	),
	newFault("reception-not-shown", "does not tell the user that it is receiving",
		hide(mmi.ShowsReceiving, mmi.ShowsBroadcastReception),
	),
	newFault("broadcast-not-shown", "does not tell the user that a call is a broadcast",
		hide(mmi.ShowsBroadcastReception, mmi.ShowsBroadcastCall),
	),
	newFault("reception-end-not-shown", "does not tell the user that the server ended a reception",
		hide(mmi.ShowsReceptionEnded),
	),
	newFault("end-notify-not-shown", "does not tell the user that another's transmission has ended",
		hide(mmi.ShowsTransmissionEnded),
	),
	newFault("reception-shown-once", "tells the user that it is receiving only the first time",
		toUser.edit(func(h *Handset, n *notice) {
			if n.name == mmi.ShowsReceiving {
				memory := &h.session.faultMemory
				n.hidden = n.hidden || memory.receptionShown
				memory.receptionShown = true
			}
		}),
	),
}

func hide(names ...mmi.Name) edit {
	return toUser.edit(func(_ *Handset, n *notice) {
		if slices.Contains(names, n.name) {
			n.hidden = true
		}
	})
}
