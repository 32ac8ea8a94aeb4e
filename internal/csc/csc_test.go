package csc

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"

	"golang.org/x/text/encoding/unicode"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

func load(t testing.TB, sets ...string) *settings.Settings {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: sets})
	testenv.Check(t, err)
	return s
}

// client trusts the server's CA, and reaches every host that has a name through its proxy.
func client(t *testing.T, s *Server) *http.Client {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(s.CA())
	transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, Proxy: func(r *http.Request) (*url.URL, error) {
		if _, err := netip.ParseAddr(r.URL.Hostname()); err == nil {
			return nil, nil
		}
		return url.Parse("https://" + s.Addresses.Proxy.String())
	}}
	t.Cleanup(transport.CloseIdleConnections)
	return &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
}

func ask(t *testing.T, c *http.Client, method, address, body string, headers ...string) (status int, text string, header http.Header) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	testenv.Check(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := c.Do(request)
	testenv.Check(t, err)
	defer func() { _ = response.Body.Close() }()
	data, err := io.ReadAll(response.Body)
	testenv.Check(t, err)
	return response.StatusCode, string(data), response.Header
}

func TestARequestThatIsNoStepSaysWhichItResembles(t *testing.T) {
	config, now := load(t), clock.NewSkipping(time.Now())
	exchanges := make(chan Exchange, 1)
	s, err := Start(config, now, record.New(now), func(x Exchange) { exchanges <- x })
	testenv.Check(t, err)
	defer s.Close()
	auth := "https://" + s.Addresses.Auth.String()
	for _, c := range []struct {
		method, address, body string
		want                  Step
	}{
		{"GET", auth + "/authorize?response_type=code", "", AuthRequest},
		{"POST", auth + "/login", "user=a&password=b", Login},
		{"POST", auth + TokenPath, "grant_type=authorization_code", TokenRequest},
		{"POST", auth + TokenPath, "grant_type=refresh_token", ""},
		{"GET", "https://kms.example.org" + KMSPath + "keyprov", "", KMSKeys},
		{"GET", s.CMSRoot() + "/org.3gpp.mcptt.user-profile/users/sip:other/a.xml", "", UserProfile},
		{"GET", auth + "/favicon.ico", "", ""},
	} {
		ask(t, client(t, s), c.method, c.address, c.body)
		x := <-exchanges
		if x.Step != "" || x.Problem == nil || x.Resembles != c.want {
			t.Errorf("%s: got the step %q, which resembles %q: %v", c.address, x.Step, x.Resembles, x.Problem)
		}
	}

	old := httptest.NewRequest("GET", InitialConfigPath, nil)
	old.Proto, old.ProtoMinor = "HTTP/1.0", 0
	s.handle(httptest.NewRecorder(), old, s.routeConfig)
	x := <-exchanges
	testenv.Fails(t, x.Problem, "HTTP/1.0", "505")
	if x.Resembles != InitialConfig {
		t.Errorf("HTTP/1.0 resembles %q", x.Resembles)
	}
}

func TestOAuth2SignsInAndOnlyItsTokenOpensAnything(t *testing.T) {
	config, now := load(t), clock.NewSkipping(time.Now())
	s, err := Start(config, now, record.New(now), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	web := client(t, s)
	ctx := context.WithValue(t.Context(), oauth2.HTTPClient, web)
	app := oauth2.Config{
		ClientID: config.MCX.OAuth.ClientID, RedirectURL: config.MCX.OAuth.RedirectURI,
		Endpoint: oauth2.Endpoint{AuthURL: "https://" + s.Addresses.Auth.String() + AuthPath, TokenURL: s.tokenEndpoint()},
		Scopes:   []string{"openid", KeyScope.Of(mc.MCVideo), ConfigScope.Of(mc.MCVideo), GroupScope.Of(mc.MCVideo)},
	}
	verifier := oauth2.GenerateVerifier()
	_, page, _ := ask(t, web, "GET", app.AuthCodeURL("a&b", oauth2.S256ChallengeOption(verifier)), "")
	testenv.Contains(t, page, `action="/idms/userauth"`)
	_, _, header := ask(t, web, "POST", "https://"+s.Addresses.Auth.String()+LoginPath, url.Values{"user": {"MCPTT#U01"}, "password": {"psw@MCPTT&7"}}.Encode())
	redirect, err := url.Parse(header.Get("Location"))
	if testenv.Check(t, err); redirect.Query().Get("state") != "a&b" {
		t.Fatalf("redirected to %s", redirect)
	}
	token, err := app.Exchange(ctx, redirect.Query().Get("code"), oauth2.VerifierOption(verifier))
	testenv.Check(t, err)
	_, err = app.Exchange(ctx, redirect.Query().Get("code"), oauth2.VerifierOption(verifier))
	testenv.Fails(t, err, "invalid_grant", "used")
	public, err := jwt.ParseRSAPublicKeyFromPEM(s.TokenKey())
	testenv.Check(t, err)
	id, _ := token.Extra("id_token").(string)
	_, err = jwt.Parse(id, func(*jwt.Token) (any, error) { return public, nil }, jwt.WithAudience(app.ClientID), jwt.WithIssuer(app.Endpoint.TokenURL))
	testenv.Check(t, err)

	unsigned, err := jwt.NewWithClaims(jwt.SigningMethodNone, claims{Scope: strings.Join(app.Scopes, " ")}).SignedString(jwt.UnsafeAllowNoneSignatureType)
	testenv.Check(t, err)
	user := "/users/sip:mcvideo-user-a@example.org/"
	guarded := [][2]string{
		{"POST", "https://kms.example.org" + KMSPath + "init"}, {"POST", "https://kms.example.org" + KMSPath + "keyprov"},
		{"GET", s.CMSRoot() + "/org.3gpp.mcvideo.ue-config" + user + "x.xml"}, {"GET", s.CMSRoot() + "/org.3gpp.mcvideo.user-profile" + user + "x.xml"},
		{"GET", s.CMSRoot() + "/org.3gpp.mcvideo.service-config/global/service-config.xml"}, {"GET", s.GMSRoot() + "/" + xcapdiff.GroupPrefix + "sip:mcvideo-group-a@example.org"},
	}
	try := func(bearer string, want int, reason string) {
		t.Helper()
		for _, r := range guarded {
			if status, text, _ := ask(t, web, r[0], r[1], "", "Authorization", "Bearer "+bearer); status != want || !strings.Contains(text, reason) {
				t.Errorf("%s: got %d %.100q, want %d %q", r[1], status, text, want, reason)
			}
		}
	}
	try(token.AccessToken, 200, "<?xml")
	try("", 401, "no access token")
	try(id, 403, "lacks the scope")
	try(unsigned, 401, "not issued by this bench")
	try(token.RefreshToken, 401, "not issued by this bench")
	if status, _, _ := ask(t, web, "GET", s.CMSRoot()+"/org.3gpp.mcptt.service-config/global/service-config.xml", "", "Authorization", "Bearer "+token.AccessToken); status != 403 {
		t.Errorf("the other service's document: got %d", status)
	}

	testenv.Check(t, now.Sleep(t.Context(), 2*time.Hour))
	try(token.AccessToken, 401, "has expired")
	token, err = app.TokenSource(ctx, &oauth2.Token{RefreshToken: token.RefreshToken}).Token()
	testenv.Check(t, err)
	try(token.AccessToken, 200, "<?xml")
}

func TestListenersBindOnlyToTheirAddresses(t *testing.T) {
	s, err := Start(load(t), clock.Wall{}, record.New(clock.Wall{}), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	for _, a := range []netip.AddrPort{s.Addresses.Config, s.Addresses.Auth, s.Addresses.Token, s.Addresses.Proxy} {
		if conn, err := net.DialTimeout("tcp", netip.AddrPortFrom(netip.MustParseAddr("127.0.0.2"), a.Port()).String(), time.Second); err == nil {
			_ = conn.Close()
			t.Errorf("%s answers on another address too", a)
		}
	}
}

// traces keeps the HTTP of a record.
type traces struct{ testenv.Output }

func (s *traces) Take(e record.Event) {
	if e.HTTP != nil {
		_, _ = s.Write(e.HTTP.Data())
	}
}

func TestNoPartOfThePasswordEntersTheRecord(t *testing.T) {
	const password = `head&tail"tip`
	var seen traces
	s, err := Start(load(t, "mcx.login.password="+password), clock.Wall{}, record.New(clock.Wall{}, &seen), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	for _, body := range []string{"password=" + url.QueryEscape(password), "password=" + password, "pin=" + password} {
		ask(t, client(t, s), "POST", "https://"+s.Addresses.Auth.String()+LoginPath, body+"&user=a")
	}
	if got := seen.String(); strings.Count(got, "=[hidden]&user=a") != 3 {
		t.Errorf("the record has:\n%s", got)
	}
}

// eager sends a CONNECT together with its first write, and passes over the answer.
type eager struct {
	net.Conn
	asked, answered bool
}

func (c *eager) Write(p []byte) (int, error) {
	if c.asked {
		return c.Conn.Write(p)
	}
	c.asked = true
	_, err := c.Conn.Write(append([]byte("CONNECT kms.example.org:443 HTTP/1.1\r\nHost: kms.example.org\r\n\r\n"), p...))
	return len(p), err
}

func (c *eager) Read(p []byte) (int, error) {
	if !c.answered {
		c.answered = true
		if _, err := io.CopyN(io.Discard, c.Conn, int64(len("HTTP/1.1 200 OK\r\n\r\n"))); err != nil {
			return 0, err
		}
	}
	return c.Conn.Read(p)
}

func TestATunnelKeepsWhatCameWithItsConnect(t *testing.T) {
	s, err := Start(load(t), clock.Wall{}, record.New(clock.Wall{}), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(s.CA())
	proxy, err := tls.Dial("tcp", s.Addresses.Proxy.String(), &tls.Config{RootCAs: roots})
	testenv.Check(t, err)
	defer func() { _ = proxy.Close() }()
	testenv.Check(t, proxy.SetDeadline(time.Now().Add(20*time.Second)))
	testenv.Check(t, tls.Client(&eager{Conn: proxy}, &tls.Config{RootCAs: roots, ServerName: "kms.example.org"}).Handshake())
}

func TestALabsTLSFilesHaveALimit(t *testing.T) {
	large := testenv.File(t, "large.pem", strings.Repeat("\n", maxKeyFile+1))
	_, err := Start(load(t, "mcx.tls.certificate="+large, "mcx.tls.key="+large), clock.Wall{}, record.New(clock.Wall{}), func(Exchange) {})
	testenv.Fails(t, err, "mcx.tls", "large.pem", "limit")
}

func TestALabsDocumentIsServedInUTF8(t *testing.T) {
	const own = `<?xml version="1.0" encoding="UTF-8"?><mcptt-UE-initial-configuration domain="café.example"/>`
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(own)
	testenv.Check(t, err)
	c, err := Open(load(t, "mcx.documents.initial_ue_config="+testenv.File(t, "i.xml", saved)), clock.Wall{})
	testenv.Check(t, err)
	if got := string(c.content(document{step: InitialConfig})); got != own {
		t.Errorf("got %q", got)
	}
}

func TestDocumentsValidate(t *testing.T) {
	c, err := Open(load(t, "identities.mcptt.user_b=sip:b&c@example.org"), clock.Wall{})
	testenv.Check(t, err)
	for step, schema := range map[Step]string{InitialConfig: "ue-init-config", UEConfig: "ue-config", UserProfile: "mcptt-user-profile", ServiceConfig: "Servconf"} {
		testenv.Validate(t, "24484-rel13/"+schema+".xsd", c.content(document{step, mc.MCPTT}))
	}
}

func TestALabsOwnDocumentIsServedAsItIs(t *testing.T) {
	const own = `<mcvideo-user-profile user-profile-index="7">{{.UserA}}</mcvideo-user-profile>`
	c, err := Open(load(t, "mcx.documents.mcvideo.user_profile="+testenv.File(t, "p.xml", own)), clock.Wall{})
	testenv.Check(t, err)
	r, _ := c.Resolve("org.3gpp.mcvideo.user-profile/users/sip:mcvideo-user-a@example.org/")
	if got := string(c.content(document{UserProfile, mc.MCVideo})); got != own || !strings.HasSuffix(r.Selector, "/mcvideo-user-profile-7.xml") {
		t.Errorf("got %s at %s", got, r.Selector)
	}
	_, err = Open(load(t, "mcx.documents.mcptt.group="+testenv.File(t, "g.xml", "<group>")), clock.Wall{})
	testenv.Fails(t, err, "mcx.documents", "g.xml")
}

func FuzzKeyFile(f *testing.F) {
	good, err := unstored()
	testenv.Check(f, err)
	data, err := json.Marshal(good)
	testenv.Check(f, err)
	f.Add(data)
	f.Add([]byte(`{"format": 1}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parseKeyFile(data)
		if err != nil {
			return
		}
		if k, err := file.keys(); err == nil && (len(k.CA()) == 0 || len(k.TokenKey()) == 0) {
			t.Errorf("%s gives a handset nothing to trust", data)
		}
	})
}

func FuzzRequest(f *testing.F) {
	c, err := Open(load(f), clock.Wall{})
	testenv.Check(f, err)
	f.Add(TokenPath, "grant_type=refresh_token&refresh_token=a.b.c", "Basic YTpi")
	f.Add(KMSPath+"keyprov/sip:a", "", "Bearer e30.e30.")
	f.Add("/org.3gpp.mcptt.user-profile/users/sip:mcptt-user-a@example.org/", "", "")
	f.Add(LoginPath, "user=a&password=b", "")
	f.Add(AuthPath, url.Values{
		"response_type": {"code"}, "code_challenge_method": {"S256"}, "code_challenge": {"a"}, "scope": {"openid"},
		"client_id": {c.settings.MCX.OAuth.ClientID}, "redirect_uri": {c.settings.MCX.OAuth.RedirectURI},
	}.Encode(), "")
	f.Fuzz(func(t *testing.T, path, body, authorisation string) {
		form, _ := url.ParseQuery(body)
		for _, route := range []router{c.routeConfig, c.routeAuth, c.routeToken, c.routeProxy} {
			for _, method := range []string{"GET", "POST"} {
				x := &Exchange{Request: &Request{Method: method, URL: &url.URL{Path: path}, Header: http.Header{"Authorization": {authorisation}}, Form: form}}
				if route(x).problem == nil && x.Step != AuthRequest && x.Step != InitialConfig {
					t.Errorf("%s %q was served without a sign-in", method, path)
				}
			}
		}
	})
}
