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
	subject := cmp.Or(info.RequestURI, v.user.ServiceID(v.Service))
	if u, _ := s.accountAbout(v.user, v.Service, subject); u == nil {
		v.Topic = "" // it may be for a group's dynamic data, which the SS lacks
		return s.reject(v, refuse(403, "Forbidden", "it is about %.100q, who is not user A, B or C", subject))
	}
	s.account(v.user, v.Service).learnClientID(info.ClientID)
	return s.open(v, subject)
}

func (u *account) learnClientID(id string) { u.clientID = cmp.Or(id, u.clientID) }

// publishPresence is TS 24.379 9.2.2.2.3 for affiliations, and 9A.2.2.2.3 for functional aliases.
// matched is what its SIP-If-Match names, if it has one.
func (s *Server) publishPresence(v *Served, matched publicationKey) *refusal {
	v.Topic = cmp.Or(matched.topic, Affiliations)
	seconds := expiresOf(v.Request)
	d := presence.Document{User: cmp.Or(matched.other, v.user.ServiceID(v.Service))}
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
	case !hasPIDF && seconds != 0 && matched.topic != "":
		return s.refreshPublication(v.Arrival, matched)
	case !hasPIDF && seconds != 0:
		return s.reject(v, refuse(400, "Bad Request", "it has neither a PIDF nor a SIP-If-Match"))
	}
	u, other := s.accountAbout(v.user, v.Service, d.User)
	key := publicationKey{v.Topic, other}
	if u == nil {
		key.other = "nobody" // one key for all, so that a client cannot fill the account
	}
	s.publish(v.Arrival, key)
	v.What = fmt.Sprintf("the client publishes its %s %s by itself", v.Service.Name(), v.Topic)
	switch {
	case u == nil || other != "" && v.Topic == Aliases:
		v.What = fmt.Sprintf("the client publishes %s %s for %.100q, which change nothing", v.Service.Name(), v.Topic, d.User)
	case v.Topic == Aliases:
		s.changeAliases(v, d, seconds > 0)
	case other != "":
		v.What = fmt.Sprintf("the client changes the %s %s of %s by itself", v.Service.Name(), v.Topic, other)
		s.changeAffiliations(v, u, d)
	default:
		u.learnClientID(d.ClientID)
		s.changeAffiliations(v, u, d)
	}
	s.served(v)
	return errDone
}

// changeAffiliations notifies twice, as TS 36.579-1 5.3.34 does: that the change is under way, and then its result.
func (s *Server) changeAffiliations(v *Served, u *account, d presence.Document) {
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
		if sub.isAbout(d.User) {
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
		if sub.isAbout(d.User) {
			v.Notifications = append(v.Notifications, sub.notifyState(d.PID))
		}
	}
}

func hasID(ids []string, id string) bool {
	return slices.ContainsFunc(ids, func(other string) bool { return mc.SameID(other, id) })
}

// presenceOf starts the PIDF of a subscription, and returns the account that fills it.
func (sub *Subscription) presenceOf(pid string) (presence.Document, *account) {
	u, _ := sub.server.accountAbout(sub.user, sub.service, sub.subject)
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

// LastAffiliation returns the PUBLISH by which a client last set the affiliations of a user, or nil.
func (s *Server) LastAffiliation(b Binding, service mc.Service, user string) *Served {
	s.state.Lock()
	defer s.state.Unlock()
	if u, _ := s.accountAbout(b.User, service, user); u != nil {
		return u.affiliation
	}
	return nil
}

// HasAlias reports whether a client has activated a functional alias.
func (s *Server) HasAlias(b Binding, service mc.Service) bool {
	s.state.Lock()
	defer s.state.Unlock()
	return len(s.account(b.User, service).aliases) > 0
}
