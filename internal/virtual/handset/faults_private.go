package handset

import (
	"slices"
	"strings"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// privateFaults are those of private calls.
var privateFaults = []fault{
	newFault("no-pck", "offers a private call with no key",
		dropAttribute(sdp.KeyManagement),
	),
	newFault("pck-to-own-user", "encrypts the PCK to its own user, not to the called one",
		outgoingPCK.edit(func(h *Handset, p *sentPCK) { p.to = h.config.ServiceIDs[h.current().service] }),
	),
	newFault("pck-with-csk-tag", "gives the PCK's ID the purpose tag of a CSK",
		outgoingPCK.edit(func(_ *Handset, p *sentPCK) { p.key.ID += 1 << 28 }),
	),
	newFault("private-sessions-swapped", "protects its media with the other user's crypto session of the PCK",
		keysOfCall.edit(func(_ *Handset, k *callKeys) { k.asCaller = !k.asCaller }),
	),
	newFault("no-called-user", "leaves the resource list out of a private call",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.message.Method == "INVITE" {
				b.resources = nil
			}
		}),
	),
	newFault("always-private", "gives a pull, a push and an ambient call the session type private",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			private := b.service.Private()
			if b.info != nil && private.SortOf(b.info.SessionType, b.info.AmbientType) != mc.NotPrivate {
				b.info.SessionType = private.SessionTypes[mc.PrivateCall]
			}
		}),
	),
	newFault("always-with-control", "has a control stream in its SDP, even in a full duplex call",
		outgoingSDP.edit(func(h *Handset, d *sentSDP) {
			if d.Find("application") == nil {
				format := h.current().service.Profile().ControlFormat
				d.Media = append(d.Media, sdp.Media{Kind: "application", Port: 9, Proto: "udp", Formats: []string{format}})
			}
		}),
	),
	newFault("does-not-force", "sends Answer-Mode where its user forces the answer",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) { unforce(m.Message, "Auto") }),
	),
	newFault("ignores-force", "asks its user, though the caller forces the answer",
		incomingSIP.edit(func(_ *Handset, m *receivedRequest) { unforce(m.Message, "Manual") }),
	),
	newFault("183-for-180", "answers a manual private call with 183, as it does a group call",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Status == 180 {
				m.Status, m.Reason = 183, "Session Progress"
			}
		}),
	),
	newFault("call-not-shown", "does not tell the user that a call is set up",
		hide(mmi.ShowsCall),
	),
	newFault("downgrade-not-shown", "does not tell the user that a call is a normal one again",
		hide(mmi.ShowsNormalCall),
	),
	newFault("drops-emergency-notification", "discards the notification of a transmission in an emergency call",
		incomingControl.edit(func(_ *Handset, m *receivedControl) {
			m.ignored = m.ignored || m.Type == tc.MediaTransmissionNotification && m.Indicates(tc.Emergency)
		}),
	),
	newFault("ambient-both-ways", "gives no direction in the SDP of an ambient call",
		dropAttribute(sdp.RecvOnly), dropAttribute(sdp.SendOnly),
	),
	newFault("ambient-types-swapped", "swaps the ambient types remote-init and local-init",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			remote, local := mc.RemoteAmbient.AmbientType(), mc.LocalAmbient.AmbientType()
			switch {
			case b.info == nil:
			case b.info.AmbientType == remote:
				b.info.AmbientType = local
			case b.info.AmbientType == local:
				b.info.AmbientType = remote
			}
		}),
	),
	newFault("ambient-call-rings", "shows an incoming call to a user who is to be viewed or listened to",
		toUser.edit(func(h *Handset, n *notice) {
			if n.name == mmi.ShowsCall && h.isViewed() {
				h.session.shown = append(h.session.shown, mmi.ShowsIncomingCall)
			}
		}),
	),
	newFault("ambient-call-shown", "tells a user who is being viewed or listened to that a call is set up",
		giveAway(mmi.ShowsCall),
	),
	newFault("ambient-release-shown", "tells a user who was viewed or listened to that a call has ended",
		giveAway(mmi.ShowsCallEnded),
	),
	newFault("ambient-grant-shown", "tells a user who is being viewed or listened to that the client may transmit",
		giveAway(mmi.ShowsGranted),
	),
	newFault("ambient-end-shown", "tells a user who is being viewed that the transmission was ended",
		giveAway(mmi.ShowsRevoked),
	),
}

func dropAttribute(name string) edit {
	isIt := func(l sdp.Line) bool { return l.Type == 'a' && strings.HasPrefix(l.Value, name) }
	return outgoingSDP.edit(func(_ *Handset, d *sentSDP) {
		d.Section = slices.DeleteFunc(d.Section, isIt)
		for i := range d.Media {
			d.Media[i].Section = slices.DeleteFunc(d.Media[i].Section, isIt)
		}
	})
}

// unforce turns a Priv-Answer-Mode into an Answer-Mode.
func unforce(m *sipmsg.Message, mode string) {
	if m.Get("Priv-Answer-Mode") != "" {
		m.Remove("Priv-Answer-Mode")
		m.Set("Answer-Mode", mode)
	}
}

func giveAway(name mmi.Name) edit {
	return toUser.edit(func(h *Handset, n *notice) {
		if n.name == name && h.isViewed() {
			n.hidden = false
		}
	})
}
