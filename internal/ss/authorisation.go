package ss

import (
	"errors"
	"fmt"
	"maps"

	"mcxbench/internal/csc"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/sipmsg"
)

// Authorised reports whether a registered user may use a service.
func (s *Server) Authorised(b Binding, service mc.Service) bool {
	_, has := s.keyring(b.User)[service]
	return has
}

func (s *Server) protects() bool {
	mcx := s.settings.MCX
	return mcx.EncryptXML || mcx.SignXML || mcx.ProtectMedia
}

// authorise is the service authorisation of TS 24.379 7.3.2 and 7.3.3. It returns the services that the request had a token for.
func (s *Server) authorise(a *Arrival) (services []mc.Service, _ *refusal) {
	for _, service := range mc.Services {
		info, refused := s.info(a, service)
		if refused != nil {
			return nil, refused
		}
		s.account(a.user, service).learnClientID(info.ClientID)
		if info.AccessToken == "" || s.Core == nil {
			continue
		}
		if err := s.Core.Verify(info.AccessToken, csc.ServiceScope, service); err != nil {
			return nil, s.unauthorised(err)
		}
		x, has := a.keys[service]
		if !has && s.protects() {
			return nil, s.unauthorised(errors.New("it uploads no CSK"))
		}
		s.setKey(a.user, service, x)
		services = append(services, service)
	}
	return services, nil
}

// serviceAt is the service whose server has that identity, or empty.
func (s *Server) serviceAt(uri string) mc.Service {
	for _, service := range mc.Services {
		if sipmsg.SameURI(uri, s.PSI(service)) || sipmsg.SameURI(uri, s.ParticipatingPSI(service)) {
			return service
		}
	}
	return ""
}

// publishSettings takes a PUBLISH of service settings, which may ask for authorisation too (TS 24.379 7.3.3 to 7.3.5).
func (s *Server) publishSettings(a *Arrival) *refusal {
	matched, refused := s.matchPublication(*a, Settings)
	switch {
	case refused != nil:
		return s.reject(&Served{Arrival: *a}, refused)
	case expiresOf(a.Request) == 0 && a.Service != "":
		return s.logOff(*a)
	case len(a.Parts) == 0 && matched.topic != "":
		return s.refreshPublication(*a, matched)
	}
	step := Authorisation
	if s.Authorised(a.Binding, a.Service) {
		step = ServiceSettings
	}
	authorised, refused := s.authoriseByPublish(a)
	if refused != nil {
		return s.turnDown(step, a.Service, *a, refused)
	}
	s.publish(*a, publicationKey{topic: Settings})
	s.keepSettings(*a)
	for _, service := range authorised {
		s.progress(Authorisation, service, *a)
	}
	s.progress(ServiceSettings, a.Service, *a)
	return errDone
}

func (s *Server) authoriseByPublish(a *Arrival) ([]mc.Service, *refusal) {
	if a.Service == "" {
		return nil, noServer(a.Request)
	}
	// Without a CSK nothing in it can be read, so the server can only say that it does not know the user.
	if _, uploads := a.Parts.Find(mikey.Type); !uploads && s.protects() && !s.Authorised(a.Binding, a.Service) {
		r := s.notAuthorised(a.Service)
		r.cause = fmt.Errorf("it uploads no CSK, and %w", r.cause)
		return nil, r
	}
	if refused := s.unlock(a); refused != nil {
		return nil, refused
	}
	authorised, refused := s.authorise(a)
	if refused == nil && !s.Authorised(a.Binding, a.Service) {
		refused = s.notAuthorised(a.Service)
		refused.cause = fmt.Errorf("it has no access token, and %w", refused.cause)
	}
	return authorised, refused
}

// keepSettings caches the settings, and notifies a change (TS 24.379 7.3.6.2).
func (s *Server) keepSettings(a Arrival) {
	part, _ := a.Parts.Find(pocsettings.Type)
	next, err := pocsettings.Parse(part.Content)
	if err != nil {
		return // the start-up's table says so
	}
	u := s.account(a.user, a.Service)
	old := u.settings
	u.settings = &next
	switch {
	case old == nil:
	case *old == next:
		s.refreshed(a, "a publication")
		return
	default:
		s.note(Unasked, a, "the client changes its %s %s by itself", a.Service.Name(), Settings)
	}
	for _, sub := range s.subscriptionsTo(Settings, a.Binding, a.Service) {
		sub.notifyState("")
	}
}

// subscribeSettings is TS 24.379 7.3.6.1.
func (s *Server) subscribeSettings(v *Served) *refusal {
	info, refused := s.info(&v.Arrival, v.Service)
	if refused == nil && info.RequestURI != "" && !mc.SameID(info.RequestURI, v.user.ServiceID(v.Service)) {
		refused = refuse(403, "Forbidden", "it asks for the settings of %.100q, who is not its user", info.RequestURI)
	}
	if refused != nil {
		return s.reject(v, refused)
	}
	return s.open(v, "")
}

// serviceSettings is the body of a NOTIFY. It has no part until the client has published its settings.
func (sub *Subscription) serviceSettings() sipmsg.Parts {
	published := sub.server.account(sub.user, sub.service).settings
	if published == nil {
		return nil
	}
	return sipmsg.Parts{{Type: pocsettings.Type, Content: published.Marshal()}}
}

// logOff is TS 24.379 7.3.5. A preshared key stays, since the client has no way to be authorised again.
func (s *Server) logOff(a Arrival) *refusal {
	s.publish(a, publicationKey{topic: Settings})
	delete(s.accounts, accountKey{a.user.IMPU, a.Service})
	if s.Core != nil {
		ring := maps.Clone(s.keyring(a.user))
		delete(ring, a.Service)
		s.setKeyring(a.user, ring)
	}
	s.note(Unasked, a, "the client logs off from %s by itself", a.Service.Name())
	return errDone
}

func (s *Server) authoriseByRegister(a *Arrival) ([]mc.Service, *refusal) {
	if s.Core == nil {
		return nil, nil
	}
	var err error
	if a.Parts, err = a.Request.Parts(); err != nil {
		return nil, refuse(400, "Bad Request", "%w", err)
	}
	if refused := s.unlock(a); refused != nil {
		return nil, refused
	}
	return s.authorise(a)
}
