package handset

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// callFaults are those of the signalling of calls.
var callFaults = []fault{
	newFault("wrong-session-type", "swaps the session types chat and prearranged",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			switch {
			case b.info == nil:
			case b.info.SessionType == mcinfo.Chat:
				b.info.SessionType = mcinfo.Prearranged
			case b.info.SessionType == mcinfo.Prearranged:
				b.info.SessionType = mcinfo.Chat
			}
		}),
	),
	newFault("always-auto-answer-mode", "asks for automatic commencement whatever the user chose",
		outgoingSIP.edit(func(h *Handset, m *sentMessage) {
			if m.Get("Answer-Mode") != "Manual" {
				return
			}
			m.Remove("Answer-Mode")
			if !h.varies(CoreOnly) {
				m.Add("Answer-Mode", "Auto")
			}
		}),
	),
	newFault("no-implicit-request", "leaves mc_implicit_request out of its offer",
		outgoingSDP.edit(func(_ *Handset, d *sentSDP) {
			replaceInLines(d.Find("application"), ";mc_implicit_request", "")
		}),
	),
	newFault("no-broadcast-ind", "leaves broadcast-ind out",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.info != nil {
				b.info.Broadcast = ""
			}
		}),
	),
	newFault("no-associated-group", "leaves associated-group-id out when it calls a temporary group",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.info != nil {
				b.info.AssociatedGroupID = ""
			}
		}),
	),
	newFault("no-resource-priority", "sends no Resource-Priority",
		removeHeader("INVITE", "Resource-Priority"),
	),
	newFault("peril-with-emergency-priority", "uses the emergency Resource-Priority for imminent peril",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			inPeril := b.info != nil && b.info.ImminentPeril == mcinfo.True
			if inPeril {
				b.message.Set("Resource-Priority", h.callSettings(b.service).resourcePriority[mc.Emergency])
			}
		}),
	),
	newFault("emergency-ind-stays", "leaves emergency-ind true when it cancels the emergency",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.info != nil && b.info.Emergency == mcinfo.False {
				b.info.Emergency = mcinfo.True
			}
		}),
	),
	newFault("peril-ind-stays", "leaves imminentperil-ind true when it cancels the imminent peril",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.info != nil && b.info.ImminentPeril == mcinfo.False {
				b.info.ImminentPeril = mcinfo.True
			}
		}),
	),
	newFault("sdp-version-stuck", "never raises the version of its SDP",
		outgoingSDP.edit(func(_ *Handset, d *sentSDP) { d.Origin.Version = 1 }),
	),
	newFault("ack-with-other-call-id", "acknowledges the 200 to its INVITE under another Call-ID",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "ACK" {
				m.Set("Call-ID", sipmsg.Token())
			}
		}),
	),
	newFault("no-timer-in-answer", "leaves Require: timer out of its 200",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Status == 200 {
				m.Remove("Require")
			}
		}),
	),
	newFault("answers-own-packetization", "answers with packetization-mode=1, whatever was offered",
		outgoingSDP.edit(func(_ *Handset, d *sentSDP) {
			if video := d.Find("video"); video != nil && d.isAnswer {
				replaceInLines(video, "packetization-mode=0", "packetization-mode=1")
			}
		}),
	),
	newFault("answers-without-user", "answers a manual call by itself",
		incomingSIP.edit(func(_ *Handset, m *receivedRequest) { m.Remove("Answer-Mode") }),
	),
	newFault("refuses-emergency-cancel", "answers 488 when the server cancels an emergency",
		refuseInvite(func(was, next mc.Priority) bool { return was == mc.Emergency && next == mc.Normal }),
	),
	newFault("refuses-imminent-peril", "answers 488 to an imminent peril call",
		refuseInvite(func(_, next mc.Priority) bool { return next == mc.ImminentPeril }),
	),
	newFault("refuses-peril-cancel", "answers 488 when the server cancels an imminent peril",
		refuseInvite(func(was, next mc.Priority) bool { return was == mc.ImminentPeril && next == mc.Normal }),
	),
	newFault("no-session-refresh", "never refreshes a session",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.refreshesSessions = false }),
	),
	newFault("bye-to-psi", "sends BYE to the server's identity, not to the session's",
		outgoingSIP.edit(func(h *Handset, m *sentMessage) {
			if c := h.current(); c != nil && m.Method == "BYE" {
				m.URI = h.server(c.service)
			}
		}),
	),
	newFault("bye-route-reversed", "has the route of its BYE backwards",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method != "BYE" {
				return
			}
			route := m.Values("Route")
			m.Remove("Route")
			for _, hop := range slices.Backward(route) {
				m.Add("Route", hop.String())
			}
		}),
	),
	newFault("bye-repeats-cseq", "does not raise CSeq for its BYE",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			number, _, _ := m.CSeq()
			if m.Method == "BYE" && number > 1 {
				m.Set("CSeq", fmt.Sprintf("%d BYE", number-1))
			}
		}),
	),
	newFault("bye-with-first-calls-tag", "uses the first call's To tag in every BYE",
		outgoingSIP.edit(func(h *Handset, m *sentMessage) {
			memory, c := &h.session.faultMemory, h.current()
			if memory.firstTag == "" && c != nil && c.dialog != nil && c.ringing == nil {
				memory.firstTag = c.dialog.Remote.Param("tag")
			}
			if m.Method == "BYE" {
				m.Set("To", m.Value("To").With("tag", memory.firstTag).String())
			}
		}),
	),
	newFault("bye-gets-481", "forgets the dialog before it answers BYE",
		incomingSIP.edit(func(_ *Handset, m *receivedRequest) {
			if m.Method == "BYE" {
				m.refusal = m.Response(481, "Call/Transaction Does Not Exist")
			}
		}),
	),
}

func replaceInLines(m *sdp.Media, old, next string) {
	if m == nil {
		return
	}
	for i, line := range m.Section {
		m.Section[i].Value = strings.ReplaceAll(line.Value, old, next)
	}
}

// refuseInvite answers 488 to the INVITEs that refuses picks by the call's priority before and after.
func refuseInvite(refuses func(was, next mc.Priority) bool) edit {
	return incomingSIP.edit(func(h *Handset, m *receivedRequest) {
		if m.Method != "INVITE" {
			return
		}
		was := mc.Normal
		if c := h.callOf(m.Message); c != nil {
			was = c.priority
		}
		info, err := h.readInfo(m.parts)
		if err == nil && refuses(was, priorityAfter(was, info)) {
			m.refusal = m.Response(488, "Not Acceptable Here")
		}
	})
}
