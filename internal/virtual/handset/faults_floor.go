package handset

import (
	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/tc"
)

// floorFaults are those of floor control alone.
var floorFaults = []fault{
	newFault("floor-request-with-user-id", "names its user in a Floor Request, as it would off the network",
		editFloor(tc.FloorRequest, func(c *call, m *tc.Message) { m.UserID = c.userID() }),
	),
	newFault("floor-release-with-user-id", "names its user in a Floor Release, as it would off the network",
		editFloor(tc.FloorRelease, func(c *call, m *tc.Message) { m.UserID = c.userID() }),
	),
	newFault("position-request-with-user-id", "names its user in a Floor Queue Position Request",
		editFloor(tc.FloorQueuePositionRequest, func(c *call, m *tc.Message) { m.UserID = c.userID() }),
	),
	newFault("floor-priority-too-high", "asks for the floor with the priority that it offered, not the negotiated one",
		editFloor(tc.FloorRequest, func(_ *call, m *tc.Message) { m.Priority = new(uint8(offeredPriority)) }),
	),
	newFault("floor-priority-without-spare", "sends a Floor Priority of one octet",
		editFloor(tc.FloorRequest, func(_ *call, m *tc.Message) {
			m.Priority, m.Malformed = nil, []tc.RawField{{0, 1, 1, 0}}
		}),
	),
	newFault("floor-ack-as-server", "gives the controlling function as the source of its Floor Ack",
		editFloor(tc.FloorAck, func(_ *call, m *tc.Message) { m.Source = new(uint16(tc.SourceControlling)) }),
	),
	newFault("no-taken-ack", "does not acknowledge Floor Taken", withoutAck(tc.FloorTaken)),
	newFault("no-idle-ack", "does not acknowledge Floor Idle", withoutAck(tc.FloorIdle)),
	newFault("revoke-ignored", "keeps the floor when it is revoked", ignoring(tc.FloorRevoke)),
	newFault("queued-grant-ignored", "discards a Floor Granted that comes while it is queued",
		incomingControl.edit(func(h *Handset, m *receivedControl) {
			if c := h.current(); c != nil && m.Type == tc.FloorGranted && c.state == queued {
				m.WantAck, m.ignored = false, true
			}
		}),
	),
	newFault("yields-to-other-talker", "releases the floor when another user talks too in a multi-talker call",
		afterControl(tc.FloorTaken, 0, func(c *call) {
			if c.state == hasPermission {
				c.releaseFloor(c.floorRelease(false, false))
			}
		}),
	),
	newFault("always-implicit-request", "makes an implicit request in every offer, whatever the user does",
		outgoingSDP.edit(func(_ *Handset, d *sentSDP) {
			if !d.isAnswer && !d.ControlParameters().Has("mc_implicit_request") {
				replaceInLines(d.Find("application"), "mc_priority", "mc_implicit_request;mc_priority")
			}
		}),
	),
	newFault("denial-not-shown", "does not tell the user that a request to transmit was refused", hide(mmi.ShowsRejected)),
	newFault("queueing-not-shown", "does not tell the user that a request to transmit is queued", hide(mmi.ShowsQueued)),
	newFault("revoke-not-shown", "does not tell the user that its permission is withdrawn", hide(mmi.ShowsRevoked)),
	newFault("multi-talker-not-shown", "does not tell the user that a call has several talkers", hide(mmi.ShowsMultiTalker)),
}

func editFloor(kind tc.Type, change func(*call, *tc.Message)) edit {
	return outgoingControl.edit(func(h *Handset, m *tc.Message) {
		if c := h.current(); c != nil && m.Type == kind {
			change(c, m)
		}
	})
}

func withoutAck(kind tc.Type) edit {
	return incomingControl.edit(func(_ *Handset, m *receivedControl) {
		if m.Type == kind {
			m.WantAck = false
		}
	})
}

func ignoring(kind tc.Type) edit {
	return incomingControl.edit(func(_ *Handset, m *receivedControl) {
		if m.Type == kind {
			m.ignored = true
		}
	})
}
