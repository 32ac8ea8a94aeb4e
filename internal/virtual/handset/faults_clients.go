package handset

import (
	"net/http"
	"path"

	"mcxbench/internal/mmi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
)

// alertFaults are those of emergency alerts.
var alertFaults = []fault{
	newFault("alert-without-location", "sends an emergency alert with no location",
		editAlert(mcinfo.True, func(b *sentBody) { b.report = nil }),
	),
	newFault("alert-without-coordinates", "gives its cell in an emergency alert, and not its position",
		editAlert(mcinfo.True, func(b *sentBody) {
			if b.report != nil {
				b.report.Items = []location.Item{location.ServingEcgi}
			}
		}),
	),
	newFault("alert-swaps-coordinates", "swaps latitude and longitude in an emergency alert",
		editAlert(mcinfo.True, func(b *sentBody) {
			if b.report != nil {
				at := &b.report.Coordinate
				at.Latitude, at.Longitude = min(max(at.Longitude, -90), 90), at.Latitude
			}
		}),
	),
	newFault("cancel-without-alert-ind", "cancels an emergency alert with emergency-ind in place of alert-ind",
		editAlert(mcinfo.False, func(b *sentBody) { b.info.Alert, b.info.Emergency = "", mcinfo.False }),
	),
	newFault("refuses-alerts", "refuses another user's emergency alert",
		refuseMessage(415, "Unsupported Media Type", func(h *Handset, in *receivedRequest) bool {
			return h.alertIn(in) == mcinfo.True
		}),
	),
	newFault("refuses-alert-cancellation", "refuses the cancellation of another user's emergency alert",
		refuseMessage(481, "Call/Transaction Does Not Exist", func(h *Handset, in *receivedRequest) bool {
			return h.alertIn(in) == mcinfo.False
		}),
	),
	newFault("alert-not-shown", "does not tell the user of another's emergency alert",
		hide(mmi.ShowsAlert),
	),
	newFault("alert-cancellation-not-shown", "does not tell the user that another's emergency alert is cancelled",
		hide(mmi.ShowsAlertCancelled),
	),
}

// affiliationFaults are those of another user's affiliations, of the negotiated mode, and of what the user is shown.
var affiliationFaults = []fault{
	newFault("affiliation-not-shown", "does not tell the user of a change of its affiliations",
		hide(mmi.ShowsAffiliated, mmi.ShowsNotAffiliated),
	),
	newFault("target-not-shown", "does not tell the user of another user's affiliations",
		hide(mmi.ShowsUserBAffiliated, mmi.ShowsUserBNotAffiliated),
	),
	newFault("follows-self-for-target", "names its own user when it subscribes to another's affiliations",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			aboutUserB := b.info != nil && b.info.RequestURI == h.config.Directories[b.service].UserB
			if b.message.Method == "SUBSCRIBE" && aboutUserB {
				b.info.RequestURI = h.config.ServiceIDs[b.service]
			}
		}),
	),
	newFault("own-client-for-target", "gives its own client ID when it affiliates another user",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.presence != nil && len(b.presence.Affiliations) > 0 {
				b.presence.ClientID = h.clientID
			}
		}),
	),
	newFault("deaffiliates-self-for-target", "names its own user in the PIDF when it de-affiliates another",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.presence != nil && len(b.presence.Affiliations) == 0 {
				b.presence.User = h.config.ServiceIDs[b.service]
			}
		}),
	),
	newFault("command-reversed", "asks another user to leave the group that it should join",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if c := b.command; c != nil {
				c.Affiliate, c.Deaffiliate = c.Deaffiliate, c.Affiliate
			}
		}),
	),
	newFault("refuses-affiliation-command", "refuses a request to affiliate in negotiated mode",
		refuseMessage(415, "Unsupported Media Type", func(h *Handset, in *receivedRequest) bool {
			for service := range h.config.ServiceIDs {
				if _, found := in.parts.Find(service.Profile().AffiliationCommandType); found {
					return true
				}
			}
			return false
		}),
	),
	newFault("affiliation-command-not-shown", "does not ask the user about a request to affiliate",
		hide(mmi.ShowsAffiliationRequest),
	),
}

// settingsFaults are those of a subscription to the service settings.
var settingsFaults = []fault{
	newFault("settings-accepts-pidf", "asks for a PIDF when it subscribes to its service settings",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "SUBSCRIBE" && m.Get("Event") == pocsettings.Event {
				m.Set("Accept", presence.Type)
			}
		}),
	),
	newFault("refresh-without-accept", "leaves Accept out when it renews a subscription",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "SUBSCRIBE" && m.Value("To").Has("tag") && m.Get("Expires") != "0" {
				m.Remove("Accept")
			}
		}),
	),
	newFault("refuses-last-notify", "forgets a subscription before its last NOTIFY, and refuses that",
		incomingSIP.edit(func(_ *Handset, in *receivedRequest) {
			if in.Method == "NOTIFY" && in.Value("Subscription-State").Main == "terminated" {
				in.refusal = in.Response(481, "Call/Transaction Does Not Exist")
			}
		}),
	),
}

// managementFaults are those of creating and deleting groups.
var managementFaults = []fault{
	newFault("creates-under-own-user", "creates a group in its own user's folder, not in that of the group creation XUI",
		outgoingHTTP.edit(func(h *Handset, r *sentHTTP) {
			if r.Method == http.MethodPut {
				r.URL.Path = "/" + groupdoc.AUID + "/users/" + h.config.IMPU + "/" + path.Base(r.URL.Path)
			}
		}),
	),
	newFault("group-loses-member", "leaves the last member out of a group that it creates",
		outgoingGroup.edit(func(_ *Handset, g *groupdoc.Group) { g.Members = g.Members[:max(len(g.Members)-1, 0)] }),
	),
	newFault("regroups-one-group", "names only the first of the groups that it combines",
		outgoingGroup.edit(func(_ *Handset, g *groupdoc.Group) {
			g.Constituents = g.Constituents[:min(len(g.Constituents), 1)]
		}),
	),
	newFault("deletes-without-token", "sends no access token when it tears down a temporary group",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			if r.Method == http.MethodDelete {
				r.Header.Del("Authorization")
			}
		}),
	),
	newFault("temporary-group-stays", "goes on listing a temporary group that it has torn down",
		hide(mmi.ShowsNoTemporaryGroup),
	),
}

// downloadFaults are those of a CSK that the server gives.
var downloadFaults = []fault{
	newFault("refuses-csk-download", "refuses a MESSAGE with a new CSK",
		refuseMessage(415, "Unsupported Media Type", func(_ *Handset, in *receivedRequest) bool {
			_, found := in.parts.Find(mikey.Type)
			return found
		}),
	),
	newFault("trusts-any-csk", "answers 200 to a CSK whose signature is wrong",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Status == 488 && m.answers.Method == "MESSAGE" {
				m.Status, m.Reason = 200, "OK"
			}
		}),
	),
	newFault("keeps-old-csk", "accepts a new CSK from the server, and does not use it",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.replacesCSK = false }),
	),
	newFault("signs-with-old-csk", "goes on signing with the CSK that the server has replaced",
		outgoingBody.edit(func(h *Handset, b *sentBody) {
			if b.signingKey != nil && b.cskTo == "" {
				b.signingKey = xmlsig.NewKey(xmlKey(h.config.CSK), h.config.ServiceIDs[b.service])
			}
		}),
	),
}

// editAlert changes the MESSAGE that raises an alert, or the one that cancels it.
func editAlert(raised mcinfo.Flag, change func(*sentBody)) edit {
	return outgoingBody.edit(func(_ *Handset, b *sentBody) {
		if b.message.Method == "MESSAGE" && b.info != nil && b.info.Alert == raised {
			change(b)
		}
	})
}

func refuseMessage(status int, reason string, fits func(*Handset, *receivedRequest) bool) edit {
	return incomingSIP.edit(func(h *Handset, in *receivedRequest) {
		if in.Method == "MESSAGE" && fits(h, in) {
			in.refusal = in.Response(status, reason)
		}
	})
}

// alertIn gives the alert-ind of another user's alert, in whichever service.
func (h *Handset) alertIn(in *receivedRequest) mcinfo.Flag {
	for service := range h.config.ServiceIDs {
		part, _ := in.parts.Find(service.InfoType())
		info, err := mcinfo.Parse(service, part.Content, h.key(service))
		if err == nil && info.AlertReceived == "" {
			return info.Alert
		}
	}
	return ""
}
