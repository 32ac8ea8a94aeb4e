package ss

import (
	"errors"
	"fmt"

	"mcxbench/internal/csc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// Authorised reports whether a registered user may use a service.
func (s *Server) Authorised(b Binding, service mc.Service) bool {
	_, has := s.keyring(b.User)[service]
	return has
}

// authorise is the service authorisation of TS 24.379 7.3.2 and 7.3.3. It returns the services that the request had a token for.
func (s *Server) authorise(a *Arrival) (services []mc.Service, _ *refusal) {
	for _, service := range mc.Services {
		info, refused := s.info(a, service)
		if refused != nil {
			return nil, refused
		}
		if info.AccessToken == "" || s.Core == nil {
			continue
		}
		if err := s.Core.Verify(info.AccessToken, csc.ServiceScope, service); err != nil {
			return nil, s.unauthorised(err)
		}
		x, has := a.keys[service]
		if mcx := s.settings.MCX; !has && (mcx.EncryptXML || mcx.SignXML || mcx.ProtectMedia) {
			return nil, s.unauthorised(errors.New("it uploads no CSK"))
		}
		s.setKey(a.user, service, x)
		services = append(services, service)
	}
	return services, nil
}

// serviceOf is the service that a request is addressed to, or empty.
func (s *Server) serviceOf(m *sipmsg.Message) mc.Service {
	for _, service := range mc.Services {
		if sipmsg.SameURI(m.URI, s.PSI(service)) {
			return service
		}
	}
	return ""
}

// publishSettings takes a PUBLISH of service settings, which may ask for authorisation too.
func (s *Server) publishSettings(a *Arrival) *refusal {
	sender, service := a.Binding, s.serviceOf(a.Request)
	if a.Request.Get("Expires") == "0" || len(a.Parts) == 0 && a.Request.Get("SIP-If-Match") != "" { // a log-off or a refresh
		s.Publish(*a)
		return errDone
	}
	refused := s.unlock(a)
	var authorised []mc.Service
	if refused == nil {
		authorised, refused = s.authorise(a)
	}
	switch {
	case refused != nil:
	case service == "":
		refused = refuse(404, "Not Found", "it is for %.100q, which is no server's identity", a.Request.URI)
	case !s.Authorised(sender, service):
		refused = s.unauthorised(fmt.Errorf("it has no access token for %s, nor had the REGISTER", service.Name()))
	}
	if refused != nil {
		return s.turnDown(map[bool]csc.Step{false: Authorisation, true: ServiceSettings}[s.Authorised(sender, service)], service, *a, refused)
	}
	s.Publish(*a)
	for _, service := range authorised {
		s.progress(Authorisation, service, *a)
	}
	s.progress(ServiceSettings, service, *a)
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
