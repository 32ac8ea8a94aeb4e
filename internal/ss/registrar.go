package ss

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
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
	// Since is when the registration began; a refresh leaves it. Renewed is when it last got a new Call-ID.
	Since, Renewed, Expires time.Time
	Agreement               *Agreement // nil without sec-agree

	identity, callID string // the To and the Call-ID of its REGISTER
	challenge        *challenge
}

// Services lists the services whose feature tags the client registered.
func (b Binding) Services() []mc.Service {
	return slices.DeleteFunc(slices.Clone(mc.Services), func(s mc.Service) bool { return !hasTagOf(s, b.Contact) })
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

// Forget drops a user's registrations, and all that lasts as long, without telling the handset.
func (s *Server) Forget(impu string) {
	s.state.Lock()
	defer s.state.Unlock()
	s.forget(impu)
	s.dropSubscriptions(func(sub *Subscription) bool { return sub.other != nil })
	s.dropChallenges(func(*challenge) bool { return true })
	s.otherStacks = nil
	s.setBystander("")
	s.disownLeftovers()
}

// forget drops all that lasts as long as the client's registration.
func (s *Server) forget(impu string) {
	isUser := func(u settings.URI) bool { return sipmsg.SameURI(string(u), impu) }
	s.dropSubscriptions(func(sub *Subscription) bool { return sub.other == nil && isUser(sub.user.IMPU) })
	for _, c := range slices.Clone(s.calls) {
		if c.isPreEstablished() && isUser(c.user.IMPU) {
			c.session.End()
		}
	}
	maps.DeleteFunc(s.accounts, func(key accountKey, _ *account) bool { return isUser(key.impu) })
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.bindings, addressOfRecord(impu))
	if isUser(s.settings.Identities.IMPU) {
		s.refusal = ""
	}
	if s.Core != nil {
		delete(s.keys, settings.URI(impu))
	}
}

// LastRefusal says what became of the handset's last REGISTER, if that did not register it.
// If the handset has sent none, it tells of the last that was not taken for its. It may be empty.
func (s *Server) LastRefusal() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return cmp.Or(s.refusal, s.bystander)
}

func (s *Server) setRefusal(a Arrival, r *refusal) {
	text := fmt.Sprintf("a REGISTER came from %s, but %v", a.Source.Addr, r)
	s.mu.Lock()
	defer s.mu.Unlock()
	if a.user.IMPU == s.settings.Identities.IMPU {
		s.refusal = text
	} else {
		s.bystander = text
	}
}

func (s *Server) setBystander(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bystander = text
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

func (s *Server) register(a Arrival) {
	in := a.incoming
	user, refused := s.subscriber(in.Request)
	if a.user, a.Sender = user, string(user.IMPU); refused != nil {
		s.setRefusal(a, refused)
		_ = s.turnAway(a, refused)
		return
	}
	other := s.registeringStack(in, user)
	answered, refused := s.authenticate(in, user, other)
	var next Binding
	if refused == nil {
		next, refused = s.requested(in, user)
		if next.challenge = answered; answered != nil {
			next.Agreement = answered.agreement
		}
	}
	old, _ := s.Binding(a.Sender)
	switch {
	case other != nil:
		s.registerOther(other, a, next, refused)
	case refused != nil && errors.Is(refused, errChallenged):
		s.setRefusal(a, refused)
		s.deny(in, refused)
		s.progress(FirstRegister, "", a)
	case refused != nil:
		s.setRefusal(a, refused)
		_ = s.turnDown(Register, "", a, refused)
	case next.Contact.Main == "": // only asks what is registered
		s.confirm(in, old)
	case next.Expires.After(next.Since):
		s.bind(a, old, next)
	case next.Contact.Main != "*" && !sipmsg.SameURI(next.Contact.URI(), old.Contact.URI()): // a contact from an earlier life
		s.confirm(in, old)
	default:
		s.forget(a.Sender)
		s.confirm(in, Binding{})
		s.after(sipstack.T2, func() { // the 200 may have to be repeated
			if now, _ := s.Binding(a.Sender); now.challenge != answered {
				s.dropChallenge(answered)
			}
		})
		a.Problem = errors.New("the client de-registers")
		s.arrived(a)
	}
}

// continues reports whether b refreshes old. RFC 3261 10.2.4 only recommends the same Call-ID for that.
func (b Binding) continues(old Binding) bool {
	if old.Expires.IsZero() {
		return false
	}
	instance := b.Contact.Param("+sip.instance")
	sameContact := sipmsg.SameURI(b.Contact.URI(), old.Contact.URI()) || instance != "" && instance == old.Contact.Param("+sip.instance")
	return b.callID == old.callID || sameContact && b.Source.Addr.Addr() == old.Source.Addr.Addr()
}

// bind takes a REGISTER of the client that is in order. old is the zero value if it has no registration.
func (s *Server) bind(a Arrival, old, next Binding) {
	refresh, renewed := next.continues(old), next.callID != old.callID
	if !renewed {
		next.Renewed = old.Renewed
	}
	if refresh {
		next.Since = old.Since
		s.refreshed(a, "its registration")
	} else {
		if s.Core != nil && len(s.keyring(next.User)) > 0 {
			s.note(Stale, a, "the client registers another contact, so it must be authorised again")
		}
		s.forget(a.Sender)
	}
	s.attribute(&a, next)
	authorised, refused := s.authoriseByRegister(&a)
	if refused != nil {
		s.setRefusal(a, refused)
		_ = s.turnDown(Authorisation, "", a, refused)
		return
	}
	if !s.store(next) {
		s.answer(a.incoming, 503, "Service Unavailable")
		return
	}
	if old.challenge != next.challenge {
		s.dropChallenge(old.challenge)
	}
	s.confirm(a.incoming, next)
	if !sipmsg.SameURI(a.Sender, s.impu()) {
		s.setBystander(fmt.Sprintf("%.100s registered, which is not identities.impu", a.Sender))
	}
	if renewed {
		s.record.Notef("%.100s registered from %s over %s", a.Sender, next.Source.Addr, next.Source.Transport)
		s.listener.Registered(s, next)
	}
	if renewed && (next.challenge == nil || next.challenge != old.challenge) { // else it is no answer to a first REGISTER
		s.progress(Register, "", a)
	}
	for _, service := range authorised {
		s.progress(Authorisation, service, a)
	}
}

// requested returns the binding that a REGISTER asks for. One that stays wins over one that goes.
func (s *Server) requested(in *sipstack.Incoming, user settings.User) (Binding, *refusal) {
	b := Binding{User: user, Source: in.Packet.Peer, Since: in.Packet.At, Renewed: in.Packet.At}
	b.identity, b.callID = in.Request.Value("To").URI(), in.Request.Get("Call-ID")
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
