package handset

import (
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

type groupState struct {
	subscriptions []*subscription
	etags         map[publication]string
	publishing    int                   // PUBLISHes that have no response yet
	groups        map[mc.Service]string // the user's group in each service
	clientStates  map[mc.Service]*clientState
	alert         alertState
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
		b.filter = event == presence.Event && about.RequestType == "" && about.RequestURI == h.config.ServiceIDs[service]
	}
	if event == conference.Event {
		b.service = h.behaviour.conferenceNames(service)
	}
	h.setBody(m, b)
	return m
}

// followConference and leaveConference are TS 24.281 9.2.3.2.
func (h *Handset) followConference(c *call) {
	if h.subscriptionTo(conferenceState) == nil {
		m := c.asConferenceSubscribe(h.newRequest("SUBSCRIBE", c.dialog.Target), forEver)
		h.subscribe(m, func(sipmsg.Parts) {}).topic = conferenceState
	}
}

// leaveConference reports whether there was a subscription to end.
func (h *Handset) leaveConference(c *call) bool {
	sub := h.subscriptionTo(conferenceState)
	if sub == nil || sub.dialog == nil {
		return false
	}
	m := h.newRequest("SUBSCRIBE", c.dialog.Target)
	if h.behaviour.unsubscribesInDialog {
		m = sub.dialog.NewRequest("SUBSCRIBE", 70)
	}
	h.send(c.asConferenceSubscribe(m, "0"), nil)
	return true
}

func (c *call) asConferenceSubscribe(m *sipmsg.Message, expires string) *sipmsg.Message {
	about := mcinfo.Info{RequestURI: c.h.groupOf(c.service)}
	return c.h.asSubscribe(m, c.service, conference.Event, conference.Type, about, expires)
}
