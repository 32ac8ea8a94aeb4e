package ss

import (
	"fmt"
	"slices"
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
	publications map[publicationKey]publication
	// others are users B and C, as this user has changed them.
	others map[string]*account
}

// publicationKey tells a user's publications apart. The zero value is none.
type publicationKey struct {
	topic Topic
	other string // the user that it is about, or empty for the publisher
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
		peers := s.settings.Identities.Peers(service)
		groups := []string{string(peers.GroupA)}
		s.accounts[key] = &account{
			groups: groups, publications: map[publicationKey]publication{},
			others: map[string]*account{
				string(peers.UserB): {groups: groups, clientID: ClientB},
				string(peers.UserC): {groups: groups, clientID: clientC},
			},
		}
	}
	return s.accounts[key]
}

// The clients of the users that the SS plays. ClientB is the default of px_MCX_Client_B_ID (TS 36.579-5).
const (
	ClientB = "urn:uuid:cdcd34fb-c2f1-4488-a03a-6b5a5d360c47"
	clientC = "urn:uuid:cdcd34fb-c2f1-4488-a03a-6b5a5d360c48"
)

// accountAbout returns what a user may see and change of itself, or of user B or C. It is nil for anybody else.
// other is empty for the user itself.
func (s *Server) accountAbout(user settings.User, service mc.Service, id string) (_ *account, other string) {
	own := s.account(user, service)
	if mc.SameID(id, user.ServiceID(service)) {
		return own, ""
	}
	for other, u := range own.others {
		if mc.SameID(id, other) {
			return u, other
		}
	}
	return nil, id
}

// matchPublication is step 3 of RFC 3903 6. It returns the publication that SIP-If-Match names,
// which is the zero value if the PUBLISH has none.
func (s *Server) matchPublication(a Arrival, among ...Topic) (publicationKey, *refusal) {
	etag := a.Request.Get("SIP-If-Match")
	if etag == "" {
		return publicationKey{}, nil
	}
	for key, p := range s.account(a.user, a.Service).publications {
		if slices.Contains(among, key.topic) && p.etag == etag && p.expires.After(a.At) {
			return key, nil
		}
	}
	gone := refuse(412, "Conditional Request Failed", "%w the publication that its SIP-If-Match names", errGone)
	return publicationKey{}, gone
}

// publish answers a PUBLISH with the 200 of TS 36.579-1 table 5.5.2.17.1.2-1.
func (s *Server) publish(a Arrival, key publicationKey) {
	seconds := expiresOf(a.Request)
	p := publication{sipmsg.Token(), a.At.Add(time.Duration(seconds) * time.Second)}
	s.account(a.user, a.Service).publications[key] = p
	s.answer(a.incoming, 200, "OK", sipmsg.Header{Name: "Expires", Value: fmt.Sprint(seconds)}, sipmsg.Header{Name: "SIP-ETag", Value: p.etag})
}

// refreshPublication takes a PUBLISH that has a known SIP-If-Match and no body.
func (s *Server) refreshPublication(a Arrival, key publicationKey) *refusal {
	s.publish(a, key)
	s.refreshed(a, "a publication")
	return errDone
}
