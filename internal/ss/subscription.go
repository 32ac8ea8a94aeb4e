package ss

import (
	"cmp"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

// Subscription is a client's subscription to an event package (RFC 6665).
type Subscription struct {
	leg
	service    mc.Service
	event      string
	host       string // of the server that notifies
	version    int
	terminated bool
}

// Subscribe answers a SUBSCRIBE with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1.
func (s *Server) Subscribe(a Arrival, service mc.Service) *Subscription {
	s.state.Lock()
	defer s.state.Unlock()
	return s.subscribe(a, service, s.serverHost(service))
}

func (s *Server) subscribe(a Arrival, service mc.Service, host string) *Subscription {
	m, sub := a.Request, a.Subscription
	response := m.Response(200, "OK")
	if sub == nil {
		b, _ := s.Binding(a.Sender)
		response.Add("Record-Route", s.pcscf(b))
		sub = &Subscription{leg: leg{server: s, user: a.user, dialog: sipstack.CalleeDialog(m, response)}, service: service, event: m.Get("Event"), host: host}
		sub.state = DialogState{Target: m.URI, Route: response.Values("Record-Route")}
		sub.take(&a)
		s.subscriptions = append(s.subscriptions, sub)
	}
	response.Add("Contact", "<"+sub.state.Target+">")
	response.Add("Expires", cmp.Or(m.Get("Expires"), "3600"))
	s.respond(a.incoming, response)
	if sub.terminated = m.Get("Expires") == "0"; sub.terminated {
		s.subscriptions = slices.DeleteFunc(s.subscriptions, func(other *Subscription) bool { return other == sub })
	}
	return sub
}

func (sub *Subscription) request(a *Arrival) *refusal {
	a.Subscription = sub
	sub.take(a)
	return nil
}

// notify sends the NOTIFY of TS 36.579-1 table 5.5.2.8-1.
func (sub *Subscription) notify(extra []sipmsg.Header, parts sipmsg.Parts, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	m := sub.dialog.NewRequest("NOTIFY", 67)
	upstream(m, SCSCF, sub.host)
	m.Add("Contact", "<"+sub.state.Target+">")
	m.Add("Event", sub.event)
	m.Add("Subscription-State", map[bool]string{false: "active;expires=7200", true: "terminated;reason=timeout"}[sub.terminated])
	m.Headers = append(m.Headers, extra...)
	if len(parts) > 0 {
		sub.server.setParts(m, sub.user, sub.service, parts...)
	}
	return sub.send(m, onResponse)
}

// NotifyEnd sends the last NOTIFY of a subscription that the client has ended.
func (sub *Subscription) NotifyEnd(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	sub.server.state.Lock()
	defer sub.server.state.Unlock()
	return sub.notify(nil, nil, onResponse)
}

// NotifyConference sends the state of group A's session (TS 24.281 6.3.3.4).
func (sub *Subscription) NotifyConference(users []conference.User, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	s, service := sub.server, sub.service
	s.state.Lock()
	defer s.state.Unlock()
	sub.version++
	group := string(s.settings.Identities.Peers(service).GroupA)
	return sub.notify([]sipmsg.Header{
		{Name: "P-Asserted-Identity", Value: "<" + s.PSI(service) + ">"}, {Name: "Expires", Value: "3600"}, {Name: "P-Preferred-Service", Value: service.ICSI()},
	}, sipmsg.Parts{
		s.infoPart(sub.user, service, mcinfo.Info{SessionType: mcinfo.Prearranged, CallingGroupID: group}),
		{Type: conference.Type, Content: conference.Marshal(group, sub.version, users, s.writingKey(sub.user, service))},
	}, onResponse)
}

// NotifyPresence sends the client's affiliations.
func (sub *Subscription) NotifyPresence(d presence.Document, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	sub.server.state.Lock()
	defer sub.server.state.Unlock()
	return sub.notify(nil, sipmsg.Parts{{Type: presence.Type, Content: d.Marshal(sub.service, sub.server.writingKey(sub.user, sub.service))}}, onResponse)
}

// Publish answers a PUBLISH with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1.
func (s *Server) Publish(a Arrival) {
	s.answer(a.incoming, 200, "OK", sipmsg.Header{Name: "Expires", Value: cmp.Or(a.Request.Get("Expires"), "3600")}, sipmsg.Header{Name: "SIP-ETag", Value: sipmsg.Token()})
}
