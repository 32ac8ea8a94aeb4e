package ss

import (
	"fmt"
	"time"

	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/sipmsg"
)

// account is what the server of one service holds of one user. It lasts as long as the registration.
type account struct {
	clientID string
	settings *pocsettings.Settings // nil until they are published
	groups   []string              // that the user is affiliated to
	aliases  []string              // that are active
	// affiliation is the PUBLISH that set groups, or nil.
	affiliation  *Served
	publications map[Topic]publication
}

type accountKey struct {
	impu    settings.URI
	service mc.Service
}

// publication is the soft state of RFC 3903.
type publication struct {
	etag    string
	expires time.Time
}

// account begins with the implicit affiliation to group A (TS 36.579-1 table 5.3.2.3-2A).
func (s *Server) account(user settings.User, service mc.Service) *account {
	key := accountKey{user.IMPU, service}
	if s.accounts[key] == nil {
		groupA := string(s.settings.Identities.Peers(service).GroupA)
		s.accounts[key] = &account{groups: []string{groupA}, publications: map[Topic]publication{}}
	}
	return s.accounts[key]
}

// matchPublication is step 3 of RFC 3903 6. It returns the topic that SIP-If-Match names, which is
// empty if the PUBLISH has none.
func (s *Server) matchPublication(a Arrival, among ...Topic) (Topic, *refusal) {
	etag := a.Request.Get("SIP-If-Match")
	if etag == "" {
		return "", nil
	}
	for _, topic := range among {
		if p := s.account(a.user, a.Service).publications[topic]; p.etag == etag && p.expires.After(a.At) {
			return topic, nil
		}
	}
	return "", refuse(412, "Conditional Request Failed", "%w the publication that its SIP-If-Match names", errGone)
}

// publish answers a PUBLISH with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1.
func (s *Server) publish(a Arrival, topic Topic) {
	seconds := expiresOf(a.Request)
	p := publication{sipmsg.Token(), a.At.Add(time.Duration(seconds) * time.Second)}
	s.account(a.user, a.Service).publications[topic] = p
	s.answer(a.incoming, 200, "OK", sipmsg.Header{Name: "Expires", Value: fmt.Sprint(seconds)}, sipmsg.Header{Name: "SIP-ETag", Value: p.etag})
}

// refreshPublication takes a PUBLISH that has a known SIP-If-Match and no body.
func (s *Server) refreshPublication(a Arrival, topic Topic) *refusal {
	s.publish(a, topic)
	s.refreshed(a, "a publication")
	return errDone
}
