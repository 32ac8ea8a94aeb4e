package ss

import (
	"cmp"
	"slices"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/xcapdiff"
)

// maxSubscriptions is how many are kept; the oldest goes first.
const maxSubscriptions = 1024

// Subscription is a client's subscription to an event package (RFC 6665).
type Subscription struct {
	leg
	service            mc.Service
	event, eventHeader string
	host               string // of the server that notifies
	version            int
	terminated         bool
	watched            watched
	keys               keyring // if the dialog has a CSK of its own
}

// standing subscriptions are kept by the SS itself, for as long as the registration lasts.
func (sub *Subscription) standing() bool {
	return sub.event == xcapdiff.Event || sub.event == reginfo.Event
}

func (sub *Subscription) key() xpk {
	if sub.keys != nil {
		return sub.keys[sub.service]
	}
	return sub.server.keyring(sub.user)[sub.service]
}

// subscribeRegistration takes the subscription that every IMS client makes (TS 24.229 5.1.1.3).
func (s *Server) subscribeRegistration(a *Arrival) *refusal {
	sub := s.subscribe(*a, "", SCSCF)
	m := sub.newNotify()
	m.SetBody(sipmsg.Part{Type: reginfo.Type, Content: reginfo.Marshal(sub.version, a.Sender, a.Binding.Contact.URI())})
	sub.version++
	_, _ = sub.send(m, func(sipstack.Response) {}) // no procedure has it, so nothing is judged
	return errDone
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
		sub = &Subscription{leg: leg{server: s, user: a.user, dialog: sipstack.CalleeDialog(m, response)}, service: service, event: m.Value("Event").Main, eventHeader: m.Get("Event"), host: host}
		sub.state = DialogState{Target: m.URI, Route: response.Values("Record-Route")}
		sub.take(&a)
		s.subscriptions = append(s.subscriptions[max(0, len(s.subscriptions)-maxSubscriptions+1):], sub)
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
	if sub.take(a); sub.keys != nil {
		a.keys = sub.keys
	}
	return nil
}

// newNotify starts the NOTIFY of TS 36.579-1 table 5.5.2.8-1.
func (sub *Subscription) newNotify() *sipmsg.Message {
	m := sub.dialog.NewRequest("NOTIFY", 67)
	upstream(m, SCSCF, sub.host)
	m.Add("Contact", "<"+sub.state.Target+">")
	m.Add("Event", sub.eventHeader)
	m.Add("Subscription-State", map[bool]string{false: "active;expires=7200", true: "terminated;reason=timeout"}[sub.terminated])
	return m
}

func (sub *Subscription) notify(extra []sipmsg.Header, parts sipmsg.Parts, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	m := sub.newNotify()
	m.Headers = append(m.Headers, extra...)
	if len(parts) > 0 {
		sub.server.setParts(m, sub.key(), parts...)
	}
	return sub.send(m, onResponse)
}

// NotifyEnd sends the last NOTIFY of a subscription that the client has ended.
func (sub *Subscription) NotifyEnd(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer sub.locked()()
	return sub.notify(nil, nil, onResponse)
}

// NotifyConference sends the state of group A's session (TS 24.281 6.3.3.4).
func (sub *Subscription) NotifyConference(users []conference.User, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer sub.locked()()
	s, service := sub.server, sub.service
	sub.version++
	group := string(s.settings.Identities.Peers(service).GroupA)
	return sub.notify([]sipmsg.Header{
		{Name: "P-Asserted-Identity", Value: "<" + s.PSI(service) + ">"}, {Name: "Expires", Value: "3600"}, {Name: "P-Preferred-Service", Value: service.ICSI()},
	}, sipmsg.Parts{
		s.infoPart(sub.user, service, mcinfo.Info{SessionType: mcinfo.Prearranged, CallingGroupID: group}),
		{Type: conference.Type, Content: conference.Marshal(group, sub.version, users, s.writingKey(sub.key()))},
	}, onResponse)
}

// NotifyPresence sends the client's affiliations.
func (sub *Subscription) NotifyPresence(d presence.Document, onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
	defer sub.locked()()
	return sub.notify(nil, sipmsg.Parts{{Type: presence.Type, Content: d.Marshal(sub.service, sub.server.writingKey(sub.key()))}}, onResponse)
}

// Publish answers a PUBLISH with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1.
func (s *Server) Publish(a Arrival) {
	s.answer(a.incoming, 200, "OK", sipmsg.Header{Name: "Expires", Value: cmp.Or(a.Request.Get("Expires"), "3600")}, sipmsg.Header{Name: "SIP-ETag", Value: sipmsg.Token()})
}
