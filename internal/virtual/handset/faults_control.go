package handset

import "mcxbench/internal/wire/tc"

// controlFaults are those of transmission and reception control.
var controlFaults = []fault{
	newFault("no-grant-ack", "does not acknowledge Transmission Granted or Floor Granted",
		incomingControl.edit(func(_ *Handset, m *receivedControl) {
			if m.Type.Twin() == tc.TransmissionGranted {
				m.WantAck = false
			}
		}),
	),
	newFault("no-end-ack", "does not acknowledge Transmission End Response",
		withoutAck(tc.TransmissionEndResponse),
	),
	newFault("acks-only-transmission", "acknowledges only grants and their end",
		incomingControl.edit(func(_ *Handset, m *receivedControl) {
			if m.Type != tc.TransmissionGranted && m.Type != tc.TransmissionEndResponse {
				m.WantAck = false
			}
		}),
	),
	newFault("drops-emergency-grant", "discards a grant whose indicator has the emergency bit",
		discardGrant(tc.Emergency),
	),
	newFault("drops-peril-grant", "discards a grant whose indicator has the imminent peril bit",
		discardGrant(tc.ImminentPeril),
	),
	newFault("end-without-user-id", "leaves User ID out of Transmission End Request",
		outgoingControl.edit(func(_ *Handset, m *tc.Message) {
			if m.Type == tc.TransmissionEndRequest {
				m.UserID = ""
			}
		}),
	),
	newFault("revoke-always-ends", "ends its transmission when it is revoked into the queue",
		incomingControl.edit(func(_ *Handset, m *receivedControl) {
			if m.Type == tc.TransmissionRevoked {
				m.Cause = nil
			}
		}),
	),
	newFault("indicator-always-normal", "sets the normal bit in every Transmission Indicator and Floor Indicator",
		outgoingControl.edit(func(_ *Handset, m *tc.Message) {
			switch m.Type {
			case tc.TransmissionRequest, tc.ReceiveMediaRequest, tc.MediaReceptionEndRequest:
				m.Indicator = new(tc.Normal)
			case tc.FloorRequest, tc.FloorRelease:
				m.Indicator = new(tc.Normal | tc.Queueing)
			}
		}),
	),
	newFault("peril-with-emergency-bit", "sets the emergency bit in an imminent peril call",
		outgoingControl.edit(func(_ *Handset, m *tc.Message) {
			if m.Indicates(tc.ImminentPeril) {
				m.Indicator = new(*m.Indicator&^tc.ImminentPeril | tc.Emergency)
			}
		}),
	),
	newFault("own-ssrc-in-receive-request", "asks to receive its own SSRC",
		nameOwnSSRC(tc.ReceiveMediaRequest),
	),
	newFault("own-ssrc-in-reception-end", "names its own SSRC when it ends a reception",
		nameOwnSSRC(tc.MediaReceptionEndRequest),
	),
	newFault("first-transmitter-sticks", "names the first transmitter in every Media Reception End Response",
		incomingControl.edit(func(h *Handset, m *receivedControl) {
			memory := &h.session.faultMemory
			if m.Type == tc.MediaTransmissionNotification && memory.firstTransmitter == nil {
				memory.firstTransmitter = m.MediaSSRC
			}
		}),
		outgoingControl.edit(func(h *Handset, m *tc.Message) {
			if m.Type == tc.MediaReceptionEndResponse {
				m.MediaSSRC = h.session.faultMemory.firstTransmitter
			}
		}),
	),
	newFault("ignores-reception-mode", "waits for its user though a notification says that reception is automatic",
		incomingControl.edit(func(_ *Handset, m *receivedControl) { m.ReceptionMode = nil }),
	),
	newFault("override-ignored", "goes on receiving when it is overridden",
		ignoring(tc.MediaReceptionOverride),
	),
	newFault("no-media", "sends no RTP when it may transmit",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.sendsMedia = false }),
	),
	newFault("media-after-end", "goes on sending RTP when its permission has ended",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.stopsMedia = false }),
	),
}

func discardGrant(bit tc.Indicator) edit {
	return incomingControl.edit(func(_ *Handset, m *receivedControl) {
		if m.Type.Twin() == tc.TransmissionGranted && m.Indicates(bit) {
			m.WantAck, m.ignored = false, true
		}
	})
}

func nameOwnSSRC(in tc.Type) edit {
	return outgoingControl.edit(func(_ *Handset, m *tc.Message) {
		if m.Type == in {
			m.MediaSSRC = new(m.SSRC)
		}
	})
}
