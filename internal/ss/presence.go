package ss

import (
	"cmp"
	"fmt"
	"slices"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/sipmsg"
)

// nilUUID stands for a client that has not given its ID, as one with a preshared key need not.
const nilUUID = "urn:uuid:00000000-0000-0000-0000-000000000000"

// subscribePresence is TS 24.379 9.2.2.2.4 for affiliations, and 9A.2.2.2.4 for functional aliases.
func (s *Server) subscribePresence(v *Served) *refusal {
	if v.Subscription != nil {
		return s.open(v, "")
	}
	info, refused := s.info(&v.Arrival, v.Service)
	if refused != nil {
		return s.reject(v, refused)
	}
	if info.RequestType == presence.AliasDetermination {
		v.Topic = Aliases
	}
	own, peers := v.user.ServiceID(v.Service), s.settings.Identities.Peers(v.Service)
	subject := cmp.Or(info.RequestURI, own)
	isSubject := func(id string) bool { return mc.SameID(id, subject) }
	if !slices.ContainsFunc([]string{own, string(peers.UserB), string(peers.UserC)}, isSubject) {
		v.Topic = "" // it may be for a group's dynamic data, which the SS lacks
		return s.reject(v, refuse(403, "Forbidden", "it is about %.100q, who is not user A, B or C", subject))
	}
	s.account(v.user, v.Service).learnClientID(info.ClientID)
	return s.open(v, subject)
}

func (u *account) learnClientID(id string) { u.clientID = cmp.Or(id, u.clientID) }

// publishPresence is TS 24.379 9.2.2.2.3 for affiliations, and 9A.2.2.2.3 for functional aliases.
// matched is the topic of its SIP-If-Match, if it has one.
func (s *Server) publishPresence(v *Served, matched Topic) *refusal {
	v.Topic = cmp.Or(matched, Affiliations)
	seconds := expiresOf(v.Request)
	var d presence.Document
	part, hasPIDF := v.Parts.Find(presence.Type)
	if hasPIDF {
		var err error
		if d, err = presence.Parse(v.Service, part.Content, s.Key(v.Arrival, v.Service)); err != nil {
			return s.reject(v, s.unreadable("its PIDF", err))
		}
		if d.OfAliases {
			v.Topic = Aliases
		}
	}
	if seconds > 0 {
		for _, a := range d.Affiliations {
			v.Groups = append(v.Groups, a.Group)
		}
	}
	switch {
	case seconds != 0 && seconds != forEver:
		r := refuse(423, "Interval Too Brief", "its Expires is neither 0 nor %d", uint32(forEver))
		return s.reject(v, r.with("Min-Expires", fmt.Sprint(uint32(forEver))))
	case !hasPIDF && seconds != 0 && matched != "":
		return s.refreshPublication(v.Arrival, matched)
	case !hasPIDF && seconds != 0:
		return s.reject(v, refuse(400, "Bad Request", "it has neither a PIDF nor a SIP-If-Match"))
	}
	s.publish(v.Arrival, v.Topic)
	v.What = fmt.Sprintf("the client publishes its %s %s by itself", v.Service.Name(), v.Topic)
	switch {
	case hasPIDF && !mc.SameID(d.User, v.user.ServiceID(v.Service)):
		v.What = fmt.Sprintf("the client publishes %s %s for %.100q, which change nothing", v.Service.Name(), v.Topic, d.User)
	case v.Topic == Aliases:
		s.changeAliases(v, d, seconds > 0)
	default:
		s.changeAffiliations(v, d)
	}
	s.served(v)
	return errDone
}

// changeAffiliations notifies twice, as TS 36.579-1 5.3.34 does: that the change is under way, and then its result.
func (s *Server) changeAffiliations(v *Served, d presence.Document) {
	u := s.account(v.user, v.Service)
	u.learnClientID(d.ClientID)
	var underWay []presence.Affiliation
	for _, group := range v.Groups {
		status := presence.Affiliating
		if hasID(u.groups, group) && u.affiliation != nil {
			status = presence.Affiliated
		}
		underWay = append(underWay, presence.Affiliation{Group: group, Status: status})
	}
	for _, group := range u.groups {
		if !hasID(v.Groups, group) {
			underWay = append(underWay, presence.Affiliation{Group: group, Status: presence.Deaffiliating})
		}
	}
	u.groups, u.affiliation = v.Groups, v
	for _, sub := range s.subscriptionsTo(Affiliations, v.Binding, v.Service) {
		if sub.isOwn() {
			first := sub.affiliations(d.PID)
			first.Affiliations = underWay
			v.Notifications = append(v.Notifications, sub.notifyPresence(first), sub.notifyState(d.PID))
		}
	}
}

// changeAliases activates every alias that is asked for. A PUBLISH with Expires 0 deactivates all.
func (s *Server) changeAliases(v *Served, d presence.Document, activate bool) {
	u := s.account(v.user, v.Service)
	u.learnClientID(d.ClientID)
	u.aliases = nil
	for _, alias := range d.Aliases {
		if activate {
			u.aliases = append(u.aliases, alias.ID)
		}
	}
	for _, sub := range s.subscriptionsTo(Aliases, v.Binding, v.Service) {
		if sub.isOwn() {
			v.Notifications = append(v.Notifications, sub.notifyState(d.PID))
		}
	}
}

func hasID(ids []string, id string) bool {
	return slices.ContainsFunc(ids, func(other string) bool { return mc.SameID(other, id) })
}

// presenceOf starts the PIDF of a subscription, and returns the account that fills it.
// Users B and C are affiliated to group A, and have no alias.
func (sub *Subscription) presenceOf(pid string) (presence.Document, *account) {
	s := sub.server
	u := &account{groups: []string{string(s.settings.Identities.Peers(sub.service).GroupA)}}
	if sub.isOwn() {
		u = s.account(sub.user, sub.service)
	}
	return presence.Document{User: sub.subject, ClientID: cmp.Or(u.clientID, nilUUID), PID: pid}, u
}

func (sub *Subscription) affiliations(pid string) presence.Document {
	d, u := sub.presenceOf(pid)
	for _, group := range u.groups {
		d.Affiliations = append(d.Affiliations, presence.Affiliation{Group: group, Status: presence.Affiliated})
	}
	return d
}

func (sub *Subscription) aliases(pid string) presence.Document {
	d, u := sub.presenceOf(pid)
	d.OfAliases = true
	for _, id := range u.aliases {
		d.Aliases = append(d.Aliases, presence.Alias{ID: id, Status: presence.Activated})
	}
	return d
}

func (sub *Subscription) notifyPresence(d presence.Document) *Notification {
	body := d.Marshal(sub.service, sub.server.writingKey(sub.key()))
	return sub.notify(nil, sipmsg.Part{Type: presence.Type, Content: body})
}

// LastAffiliation returns the PUBLISH that last set a client's affiliations, or nil.
func (s *Server) LastAffiliation(b Binding, service mc.Service) *Served {
	s.state.Lock()
	defer s.state.Unlock()
	return s.account(b.User, service).affiliation
}

// HasAlias reports whether a client has activated a functional alias.
func (s *Server) HasAlias(b Binding, service mc.Service) bool {
	s.state.Lock()
	defer s.state.Unlock()
	return len(s.account(b.User, service).aliases) > 0
}
