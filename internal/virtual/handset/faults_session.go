package handset

import (
	"strings"

	"mcxbench/internal/wire/tc"
)

// sessionFaults are those of a pre-established session.
var sessionFaults = []fault{
	newFault("no-ice-candidates", "gives no ICE candidates in a pre-established session",
		outgoingSDP.edit(func(_ *Handset, d *sentSDP) {
			for i := range d.Media {
				replaceInLines(&d.Media[i], "candidate:", "x-candidate:")
			}
		}),
	),
	newFault("refuses-session-change", "answers 488 when the server modifies its pre-established session",
		incomingSIP.edit(func(h *Handset, m *receivedRequest) {
			if c := h.callOf(m.Message); c != nil && c.preEstablished && m.Method == "INVITE" {
				m.refusal = m.Response(488, "Not Acceptable Here")
			}
		}),
	),
	newFault("no-target-dialog", "leaves Target-Dialog out of its REFER", removeHeader("REFER", "Target-Dialog")),
	newFault("leaves-without-method", "leaves method=BYE out of the REFER that ends its call",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "REFER" {
				m.Set("Refer-To", strings.Replace(m.Get("Refer-To"), ";method=BYE", "", 1))
			}
		}),
	),
	newFault("no-connect-ack", "does not acknowledge Connect", withoutAck(tc.Connect)),
	newFault("no-disconnect-ack", "does not acknowledge Disconnect", withoutAck(tc.Disconnect)),
	newFault("always-busy", "answers Busy to every Connect",
		editFloor(tc.Acknowledge, func(_ *call, m *tc.Message) { m.Reason = new(uint16(tc.ReasonBusy)) }),
	),
}
