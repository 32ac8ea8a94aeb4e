package ss

import (
	"slices"

	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// subscribeConference is TS 24.379 10.1.3.3 and 10.1.3.4.1, which TS 24.281 9.2.3 repeats.
func (s *Server) subscribeConference(v *Served) *refusal {
	if v.Subscription != nil {
		return s.open(v, "")
	}
	i := slices.IndexFunc(s.calls, func(c *Call) bool { return c.user.IMPU == v.user.IMPU && !c.kind.PreEstablished })
	switch {
	case i < 0 || !sipmsg.SameURI(v.Request.URI, s.SessionURI()):
		r := refuse(404, "Not Found", "the client is in no call with that session identity")
		return s.reject(v, s.warn(r, 137, "the indicated group call does not exists"))
	case s.calls[i].kind.Broadcast:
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

// notifyConference sends the state of group A's session (TS 24.281 6.3.3.4).
func (sub *Subscription) notifyConference() *Notification {
	s, service := sub.server, sub.service
	peers := s.settings.Identities.Peers(service)
	if sub.participants == nil {
		for _, id := range []string{sub.user.ServiceID(service), string(peers.UserB), string(peers.UserC)} {
			sub.participants = append(sub.participants, conference.User{ID: id, Connected: true})
		}
	}
	sub.version++
	group := string(peers.GroupA)
	state := conference.Marshal(group, sub.version, sub.participants, s.writingKey(sub.key()))
	info := s.infoPart(sub.user, service, mcinfo.Info{SessionType: mcinfo.Prearranged, CallingGroupID: group})

	m := sub.newNotify()
	m.Add("Expires", "3600")
	m.Add("P-Preferred-Service", service.ICSI())
	s.setParts(m, sub.key(), info, sipmsg.Part{Type: conference.Type, Content: state})
	return sub.enqueue(&Notification{request: m})
}

// endConference ends the subscriptions to a call that has ended (RFC 4575 3.3).
func (c *Call) endConference() {
	for _, sub := range c.server.subscriptionsTo(Conference, Binding{User: c.user}, mc.MCVideo) {
		sub.end("noresource")
		sub.notifyConference()
	}
}
