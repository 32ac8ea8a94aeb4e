package ss

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

const (
	longestRegistration = 600000 // seconds; TS 24.229 5.1.1.2.1
	maxBindings         = 1024
)

// Binding is a registration.
type Binding struct {
	// User has no MC service IDs if the bench file does not list it.
	User    settings.User
	Contact sipmsg.Value
	Source  sipstack.Peer
	// Since is when the registration began; a refresh leaves it.
	Since, Expires time.Time
	Agreement      *Agreement // nil without sec-agree

	callID string
}

// Services lists the services whose feature tags the client registered.
func (b Binding) Services() []mc.Service {
	return slices.DeleteFunc(slices.Clone(mc.Services), func(s mc.Service) bool {
		return !b.Contact.Has(s.MediaTag()) && !b.Contact.Lists(mc.ICSITag, s.ICSI())
	})
}

func addressOfRecord(uri string) sipmsg.URI {
	aor, _ := sipmsg.ParseURI(uri)
	aor.LooseRoute = false
	return aor
}

// Binding returns the registration of a public user identity, unless it has expired.
func (s *Server) Binding(impu string) (Binding, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	b, found := s.bindings[addressOfRecord(impu)]
	if !found || !b.Expires.After(s.clock.Now()) {
		return Binding{}, false
	}
	return b, true
}

// Forget drops a registration without telling the client.
func (s *Server) Forget(impu string) {
	s.state.Lock()
	defer s.state.Unlock()
	s.forget(impu)
	s.dropChallenge()
}

// forget drops all that lasts as long as a registration.
func (s *Server) forget(impu string) {
	s.subscriptions = slices.DeleteFunc(s.subscriptions, func(sub *Subscription) bool { return sipmsg.SameURI(string(sub.user.IMPU), impu) })
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.bindings, addressOfRecord(impu))
	if s.refusal = ""; s.Core != nil {
		delete(s.keys, settings.URI(impu))
	}
}

// LastRefusal says what became of the last REGISTER that did not register the handset's user, or is empty.
func (s *Server) LastRefusal() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.refusal
}

func (s *Server) setRefusal(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusal = text
}

// sender asserts an identity as a P-CSCF does: it must be registered from the host that the request came from.
func (s *Server) sender(in *sipstack.Incoming) (Binding, bool) {
	for _, header := range []string{"P-Preferred-Identity", "From"} {
		for _, claimed := range in.Request.Values(header) {
			if b, ok := s.Binding(claimed.URI()); ok && b.Source.Addr.Addr() == in.Packet.Peer.Addr.Addr() {
				return b, true
			}
		}
	}
	return Binding{}, false
}

func (s *Server) register(in *sipstack.Incoming, arrival Arrival) {
	user, refused := s.authenticate(in)
	var next Binding
	if refused == nil {
		next, refused = s.requested(in, user)
	}
	if refused != nil {
		s.setRefusal(fmt.Sprintf("a REGISTER came from %s, but %v", arrival.Source.Addr, refused))
		if !errors.Is(refused, errChallenged) {
			_ = s.turnDown(Register, "", arrival, refused)
			return
		}
		s.deny(in, refused)
		s.progress(FirstRegister, "", arrival)
		return
	}
	if s.challenge != nil {
		next.Agreement = s.challenge.agreement
	}

	impu := string(user.IMPU)
	old, known := s.Binding(impu)
	leaving := !next.Expires.After(next.Since)
	switch {
	case next.Contact.Main == "": // only asks what is registered
		s.confirm(in, old)
		return
	case leaving && next.Contact.Main != "*" && !sipmsg.SameURI(next.Contact.URI(), old.Contact.URI()): // a contact from an earlier life
		s.confirm(in, old)
		return
	case leaving:
		s.forget(impu)
		s.confirm(in, Binding{})
		last := s.challenge
		s.after(sipstack.T2, func() { // the 200 may have to be repeated
			if s.challenge == last {
				s.dropChallenge()
			}
		})
		arrival.Problem = errors.New("the client de-registers")
		s.arrived(arrival)
		return
	}
	refresh := known && old.callID == next.callID
	if refresh {
		next.Since = old.Since
	} else {
		s.forget(impu)
	}
	arrival.Binding, arrival.Sender, arrival.user, arrival.keys = next, impu, user, s.keyring(user)
	authorised, refused := s.authoriseByRegister(&arrival)
	if refused != nil {
		s.setRefusal(fmt.Sprintf("a REGISTER came from %s, but %v", arrival.Source.Addr, refused))
		_ = s.turnDown(Authorisation, "", arrival, refused)
		return
	}
	if !s.store(next) {
		s.answer(in, 503, "Service Unavailable")
		return
	}
	s.confirm(in, next)
	if !sipmsg.SameURI(impu, string(s.settings.Identities.IMPU)) {
		s.setRefusal(fmt.Sprintf("%.100s registered, which is not identities.impu", impu))
	}
	if !refresh {
		s.record.Notef("%.100s registered from %s over %s", impu, next.Source.Addr, next.Source.Transport)
		s.listener.Registered(s, next)
		s.progress(Register, "", arrival)
	}
	for _, service := range authorised {
		s.progress(Authorisation, service, arrival)
	}
}

// requested returns the binding that a REGISTER asks for. One that stays wins over one that goes.
func (s *Server) requested(in *sipstack.Incoming, user settings.User) (Binding, *refusal) {
	b := Binding{User: user, Source: in.Packet.Peer, Since: in.Packet.At, callID: in.Request.Get("Call-ID")}
	for _, contact := range in.Request.Values("Contact") {
		expires := cmp.Or(contact.Param("expires"), in.Request.Get("Expires"), "3600")
		seconds, err := strconv.ParseUint(expires, 10, 64)
		if err != nil {
			return b, refuse(400, "Bad Request", "its expiry %.20q is not a number", expires)
		}
		if _, err := sipmsg.ParseURI(contact.URI()); err != nil && (contact.Main != "*" || seconds != 0) {
			return b, refuse(400, "Bad Request", "its Contact: %.200w", err)
		}
		b.Contact, b.Expires = contact, b.Since.Add(time.Duration(min(seconds, longestRegistration))*time.Second)
		if seconds > 0 {
			break
		}
	}
	return b, nil
}

func (s *Server) store(b Binding) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	aor := addressOfRecord(string(b.User.IMPU))
	if _, known := s.bindings[aor]; !known && len(s.bindings) >= maxBindings {
		for other, old := range s.bindings {
			if !old.Expires.After(b.Since) {
				delete(s.bindings, other)
			}
		}
		if len(s.bindings) >= maxBindings {
			return false
		}
	}
	s.bindings[aor] = b
	return true
}

// confirm sends the 200 of TS 36.579-1 table 5.5.2.17.1.2-1, condition REGISTER-RSP.
func (s *Server) confirm(in *sipstack.Incoming, b Binding) {
	response := in.Request.Response(200, "OK")
	if b.Contact.Main != "" {
		left := int(b.Expires.Sub(in.Packet.At).Seconds())
		response.Add("Contact", b.Contact.With("expires", strconv.Itoa(left)).String())
		response.Add("P-Associated-URI", "<"+string(b.User.IMPU)+">")
		response.Add("Service-Route", "<sip:"+SCSCF+";lr>")
	}
	s.respond(in, response)
}
