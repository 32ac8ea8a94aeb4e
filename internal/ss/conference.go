package ss

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/wire/conference"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sipmsg"
)

// conferenceExpiry is that of TS 24.281 6.3.3.4.
const conferenceExpiry = time.Hour

// SetPublishedConference has the subscriptions to a conference that begin from now on follow tables 6.1.3.1.3.3-8 to -13
// of TS 36.579-6 V16.2.0, or else those of the change request before it.
func (s *Server) SetPublishedConference(published bool) {
	s.state.Lock()
	defer s.state.Unlock()
	s.publishedConference = published
}

// joinConference ties a new subscription to the call that has that session identity.
func (sub *Subscription) joinConference(session string) {
	s := sub.server
	sub.call, sub.published = s.callAt(session), s.publishedConference
	if sub.published {
		sub.dialog.State.Target = "sip:conference-event-package@cf." + string(s.settings.MCX.Domain)
	}
}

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
	case c.session.Kind().Private != mc.NotPrivate:
		r := refuse(404, "Not Found", "the call is a private one")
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
	state := conference.State{Group: group, Version: sub.version, Users: sub.participants}
	about := mcinfo.Info{SessionType: mcinfo.Prearranged, CallingGroupID: group}
	if sub.published || service == mc.MCPTT { // the default tables of TS 36.579-1
		state.Users, about.SessionType = sub.withEndpoints(), ""
	}
	if sub.published {
		state.Version = 0
	}
	body := sipmsg.Part{Type: conference.Type, Content: state.Marshal(s.writingKey(sub.key()))}

	m := sub.newNotify()
	m.Add("Expires", fmt.Sprint(conferenceExpiry.Seconds()))
	m.Add("P-Preferred-Service", service.ICSI())
	s.setParts(m, sub.key(), s.infoPart(sub.user, service, about), body)
	return sub.enqueue(&Notification{request: m})
}

// withEndpoints gives each participant its public user identity (TS 36.579-1 table 5.5.3.15-1).
// Those of users B and C are no settings, since nothing is ever sent to them.
func (sub *Subscription) withEndpoints() []conference.User {
	s, users := sub.server, slices.Clone(sub.participants)
	peers := s.settings.Identities.Peers(sub.service)
	for i, u := range users {
		switch u.ID {
		case string(peers.UserB):
			users[i].Endpoint = "sip:user-b@" + string(s.settings.IMS.Domain)
		case string(peers.UserC):
			users[i].Endpoint = "sip:user-c@" + string(s.settings.IMS.Domain)
		default:
			users[i].Endpoint = string(sub.user.IMPU)
		}
	}
	return users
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
