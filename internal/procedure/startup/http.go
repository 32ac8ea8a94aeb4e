package startup

import (
	"cmp"
	"net/http"
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// httpSteps gives each step its method and its condition, as TS 36.579-1 5.3.2.4 does.
var httpSteps = map[csc.Step]struct {
	method    string
	condition template.Name
}{
	csc.InitialConfig: {http.MethodGet, defaults.UEInitialConfig},
	csc.AuthRequest:   {http.MethodGet, defaults.Auth}, // or POST, as the client chooses
	csc.Login:         {http.MethodPost, defaults.UserAuth},
	csc.TokenRequest:  {http.MethodPost, defaults.Token},
	csc.KMSInit:       {http.MethodPost, defaults.KMSInit},
	csc.KMSKeys:       {http.MethodPost, defaults.KMSKey},
	csc.UEConfig:      {http.MethodGet, defaults.UEConfig},
	csc.UserProfile:   {http.MethodGet, defaults.UEUserProf},
	csc.ServiceConfig: {http.MethodGet, defaults.UEServConfig},
	csc.GroupDocument: {http.MethodGet, defaults.GroupConfig},
}

func httpMessage(s *procedure.Session, step csc.Step, r *csc.Request) procedure.Message {
	target := *r.URL
	target.Host = cmp.Or(target.Host, r.Header.Get("Host"))
	request := &template.HTTPRequest{Method: r.Method, URL: &target, Header: r.Header, Body: r.Body}
	m := procedure.Message{
		Table:   defaults.HTTPGet(s.Service),
		Subject: &template.Subject{HTTP: request, Integrity: s.SS.Core.Transport.Signer()},
		Facts:   httpFacts(s, r).With(httpSteps[step].condition).WithIf(r.WithoutMembers, defaults.WithoutMembers),
	}
	if httpSteps[step].method == http.MethodPost || step == csc.AuthRequest && r.Method == http.MethodPost {
		m.Table = defaults.HTTPPost(s.Service)
	}
	switch step {
	case csc.KMSInit, csc.KMSKeys:
		m.Facts = kmsFacts(s, m.Facts, r)
	case csc.InitialConfig, csc.UEConfig, csc.UserProfile, csc.ServiceConfig, csc.GroupDocument:
		m.Facts = m.Facts.
			Set(defaults.DocumentPath, s.SS.Core.DocumentPaths(step, s.Service, r)...).
			Set(defaults.XCAPHost, s.SS.Core.XCAPHosts(step)...)
	}
	return m
}

func httpFacts(s *procedure.Session, r *csc.Request) template.Facts {
	core, mcx := s.SS.Core, s.Settings.MCX
	return s.Facts().
		Set(defaults.AuthEndpoint, csc.AuthPath).
		Set(defaults.LoginAction, csc.LoginPath).
		Set(defaults.TokenEndpoint, csc.TokenPath).
		Set(defaults.HTTPProxyHost, core.Addresses.Proxy.Addr().String()).
		Set(defaults.BearerToken, core.IssuedTokens(r)...).
		Set(defaults.LoginUser, mcx.Login.User).
		Set(defaults.LoginPassword, mcx.Login.Password).
		Set(defaults.OAuthClientID, mcx.OAuth.ClientID).
		Set(defaults.OAuthRedirectURI, mcx.OAuth.RedirectURI).
		Set(defaults.AuthorisationCode, r.Grant.Codes()...).
		Set(defaults.CodeChallenge, r.Grant.Challenge)
}

func kmsFacts(s *procedure.Session, f template.Facts, r *csc.Request) template.Facts {
	users := []string{s.Settings.MCX.KMSUser}
	for _, service := range mc.Services {
		id := s.Settings.Identities.ServiceID(service)
		if id != "" && !slices.Contains(users, id) {
			users = append(users, id)
		}
	}
	body := &template.Subject{}
	body.SetBody(string(r.Body))
	references := func(id template.Selector) (all []string) {
		ids, _ := id.Get(body) // the table says if the body cannot be read
		for _, id := range ids {
			all = append(all, "#"+id)
		}
		return all
	}
	return f.
		WithIf(len(r.Body) > 0, defaults.KMSRequestSecurity).
		Set(defaults.KMSUsers, users...).
		Set(defaults.KMSHost, s.SS.Core.KMS.URI).
		Set(defaults.KMSRequestPath, r.URL.Path).
		Set(defaults.KMSRequestRef, references(defaults.KMSRequestID)...).
		Set(defaults.KMSDocumentRef, append(references(template.Attribute("", "Id")), "")...).
		Set(defaults.InKID, s.SS.Core.Transport.InK.Name)
}
