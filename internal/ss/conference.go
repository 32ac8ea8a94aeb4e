package ss

import (
	"slices"

	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// subscribeConference is TS 24.379 10.1.3.3 and 10.1.3.4.1, which TS 24.281 9.2.3 repeats.
func (s *Server) subscribeConference(v *Served) *refusal {
	if v.Subscription != nil {
		return s.open(v, "")
	}
	c := s.callAt(v.Request.URI)
	switch {
	case c == nil || c.user.IMPU != v.user.IMPU:
		r := refuse(404, "Not Found", "the client is in no call with that session identity")
		return s.reject(v, s.warn(r, 137, "the indicated group call does not exists"))
	case c.session.Kind().Broadcast:
		r := refuse(480, "Temporarily Unavailable", "the call is a broadcast")
		return s.reject(v, s.warn(r, 105, "subscription not allowed in a broadcast group call"))
	}
	return s.open(v, "")
}

// NotifyConference sends who is in the call.
func (sub *Subscription) NotifyConference(users []conference.User) (*Notification, error) {
	defer sub.locked()()
	if sub.ended != "" {
		return nil, ErrUnsubscribed
	}
	sub.participants = users
	return sub.notifyConference(), nil
}

// notifyConference sends the state of the call's session (TS 24.281 6.3.3.4).
func (sub *Subscription) notifyConference() *Notification {
	s, service := sub.server, sub.service
	peers := s.settings.Identities.Peers(service)
	if sub.participants == nil {
		for _, id := range []string{sub.user.ServiceID(service), string(peers.UserB), string(peers.UserC)} {
			sub.participants = append(sub.participants, conference.User{ID: id, Connected: true})
		}
	}
	sub.version++
	group := sub.call.group
	state := conference.Marshal(group, sub.version, sub.participants, s.writingKey(sub.key()))
	info := s.infoPart(sub.user, service, mcinfo.Info{SessionType: mcinfo.Prearranged, CallingGroupID: group})

	m := sub.newNotify()
	m.Add("Expires", "3600")
	m.Add("P-Preferred-Service", service.ICSI())
	s.setParts(m, sub.key(), info, sipmsg.Part{Type: conference.Type, Content: state})
	return sub.enqueue(&Notification{request: m})
}

// Conference returns the client's latest subscription to the call's conference events, or nil.
func (c *Call) Conference() *Subscription {
	defer c.locked()()
	for _, sub := range slices.Backward(c.server.subscriptions) {
		if sub.call == c {
			return sub
		}
	}
	return nil
}

// endConference ends the subscriptions to a call that has ended (RFC 4575 3.3).
func (c *Call) endConference() {
	for _, sub := range slices.Clone(c.server.subscriptions) {
		if sub.call == c {
			sub.end("noresource")
			sub.notifyConference()
		}
	}
}
