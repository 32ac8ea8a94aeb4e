package handset

import (
	"slices"

	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

type groupState struct {
	subscriptions []*subscription
	etags         map[publication]string
	publishing    int // PUBLISHes that have no response yet
	// groups holds the user's group in each service.
	// hasChosenGroups is set once the user or a remote user has changed MCVideo's.
	groups          map[mc.Service]string
	hasChosenGroups bool
	// selection is a remote change of the selected group that waits for its affiliation, and pid names that.
	selection *mcinfo.Info
	pid       string
}

func (h *Handset) newSubscribe(service mc.Service, event, accept string, about mcinfo.Info) *sipmsg.Message {
	return h.asSubscribe(h.newRequest("SUBSCRIBE", h.server(service)), service, event, accept, about, forEver)
}

func (h *Handset) asSubscribe(
	m *sipmsg.Message, service mc.Service, event, accept string, about mcinfo.Info, expires string,
) *sipmsg.Message {
	m.Add("Contact", h.contact())
	m.Add("Event", event)
	m.Add("Accept", accept)
	m.Add("Expires", expires)
	askFor(m, service)
	b := body{service: service, info: &about}
	if h.varies(OtherBodies) {
		b.filter = event == presence.Event && about.RequestType == ""
		if event == conference.Event {
			b.service = mc.MCPTT
		}
	}
	h.setBody(m, b)
	return m
}

// followConference and leaveConference are TS 24.281 9.2.3.2.
func (h *Handset) followConference(c *call) {
	if h.subscriptionTo(conferenceState) == nil {
		m := h.asConferenceSubscribe(h.newRequest("SUBSCRIBE", c.dialog.Target), forEver)
		h.subscribe(m, func(sipmsg.Parts) {}).topic = conferenceState
	}
}

// leaveConference reports whether there was a subscription to end.
func (h *Handset) leaveConference() bool {
	sub := h.subscriptionTo(conferenceState)
	if sub == nil || sub.dialog == nil {
		return false
	}
	h.send(h.asConferenceSubscribe(sub.dialog.NewRequest("SUBSCRIBE", 70), "0"), nil)
	return true
}

func (h *Handset) asConferenceSubscribe(m *sipmsg.Message, expires string) *sipmsg.Message {
	about := mcinfo.Info{RequestURI: h.config.GroupA}
	return h.asSubscribe(m, mc.MCVideo, conference.Event, conference.Type, about, expires)
}

// followAffiliations is 8.2.1.3.
func (h *Handset) followAffiliations(service mc.Service) {
	user := h.config.ServiceIDs[service]
	m := h.newSubscribe(service, presence.Event, presence.Type, mcinfo.Info{RequestURI: user})
	if service != mc.MCVideo {
		h.subscribe(m, func(sipmsg.Parts) {})
		return
	}
	h.subscribe(m, func(parts sipmsg.Parts) {
		s := h.session
		part, _ := parts.Find(presence.Type)
		d, err := presence.Parse(mc.MCVideo, part.Content, h.key(mc.MCVideo))
		if err != nil || s.selection == nil || d.PID != s.pid {
			return
		}
		wanted := presence.Affiliation{Group: s.selection.CallingGroupID, Status: presence.Affiliated}
		if slices.Contains(d.Affiliations, wanted) {
			h.confirmSelection()
		}
	}).topic = ownAffiliations
}

// chooseGroups affiliates to exactly these groups of MCVideo.
func (h *Handset) chooseGroups(groups ...string) {
	h.session.hasChosenGroups = true
	h.session.pid = h.publishAffiliations(mc.MCVideo, groups...)
}

// publishAffiliations is 8.2.1.2. It returns the p-id.
func (h *Handset) publishAffiliations(service mc.Service, groups ...string) string {
	d := presence.Document{User: h.config.ServiceIDs[service], ClientID: h.clientID, PID: sipmsg.Token()}
	for _, group := range groups {
		d.Affiliations = append(d.Affiliations, presence.Affiliation{Group: group})
	}
	expires := forEver
	if len(groups) == 0 {
		expires = "0"
	}
	h.publish(publication{service: service, event: presence.Event}, expires, presenceBody(service, &d), nil)
	return d.PID
}

func presenceBody(service mc.Service, d *presence.Document) *body {
	return &body{service: service, info: &mcinfo.Info{RequestURI: d.User}, presence: d}
}

// sendSelection is the MESSAGE of 9.2.4.2.1 and 9.2.4.2.2.
func (h *Handset) sendSelection(target string, info mcinfo.Info) {
	m := h.newRequest("MESSAGE", h.config.Server)
	askFor(m, mc.MCVideo)
	h.setBody(m, body{service: mc.MCVideo, info: &info, resources: []string{target}})
	h.send(m, nil)
}

func (h *Handset) groupSelection(info mcinfo.Info) {
	if info.RequestType != mcinfo.SelectionRequest {
		return
	}
	h.session.selection = &info
	h.after(h.config.Latency, func() {
		if info.AffiliationRequired != mcinfo.True {
			h.confirmSelection()
			return
		}
		h.chooseGroups(info.CallingGroupID)
		if h.subscriptionTo(ownAffiliations) == nil {
			h.followAffiliations(mc.MCVideo)
		}
	})
}

func (h *Handset) confirmSelection() {
	request := h.session.selection
	h.session.selection = nil
	h.sendSelection(request.CallingUserID, mcinfo.Info{
		SelectedGroup: request.SelectedGroup, ResponseType: mcinfo.SelectionResponse, Outcome: "success",
	})
}
