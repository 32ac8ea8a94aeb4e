package csc

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	codeLifetime = 10 * time.Minute // RFC 6749 4.1.2
	maxPending   = 16
)

// loginPage is the form of TS 36.579-1 table 5.3.2.4-3.
const loginPage = `<!DOCTYPE html>
<html><head><title>Sign in</title></head><body>
<form action="` + LoginPath + `" method="post">
Username: <input type="text" name="user"/><br/>
Password: <input type="password" name="password"/>
<button type="submit">Login</button>
</form></body></html>
`

// login is an authentication request on its way to a token.
type login struct {
	scope, state, challenge, nonce string
	code                           string
	expires                        time.Time
}

// Grant is an authorisation code, with the PKCE challenge of its authentication request. The zero value is none.
type Grant struct{ Code, Challenge string }

// Codes is empty for no grant.
func (g Grant) Codes() []string { return strings.Fields(g.Code) }

// grantFor finds the open grant whose code a request gives, or else the latest.
func (c *Core) grantFor(r *Request) Grant {
	c.mu.Lock()
	defer c.mu.Unlock()
	var g Grant
	for _, l := range c.codes {
		g = Grant{l.code, l.challenge}
		if l.code == r.Form.Get("code") {
			break
		}
	}
	return g
}

func (c *Core) routeAuth(x *Exchange) reply {
	switch r := x.Request; {
	case r.URL.Path == AuthPath && (r.Method == http.MethodGet || r.Method == http.MethodPost):
		x.Step = AuthRequest
		return c.askForPassword(r)
	case r.URL.Path == LoginPath && r.Method == http.MethodPost:
		x.Step = Login
		return c.takePassword(r)
	}
	return c.discover(x.Request)
}

// askForPassword takes the authentication request of TS 33.180 B.4.2.2.
func (c *Core) askForPassword(r *Request) reply {
	oauth := c.settings.MCX.OAuth
	for _, p := range [][3]string{
		{"response_type", "code", ""}, {"code_challenge_method", "S256", ""},
		{"client_id", oauth.ClientID, " (mcx.oauth.client_id)"}, {"redirect_uri", oauth.RedirectURI, " (mcx.oauth.redirect_uri)"},
	} {
		if got := r.Form.Get(p[0]); got != p[1] {
			return refuse(http.StatusBadRequest, "%s is %.100q, not %s%s", p[0], got, p[1], p[2])
		}
	}
	if r.Form.Get("code_challenge") == "" || !slices.Contains(strings.Fields(r.Form.Get("scope")), "openid") {
		return refuse(http.StatusBadRequest, "it needs a code_challenge, and openid in its scope")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.logins) >= maxPending {
		clear(c.logins)
	}
	c.logins[r.Client] = login{scope: r.Form.Get("scope"), state: r.Form.Get("state"), challenge: r.Form.Get("code_challenge"), nonce: r.Form.Get("nonce")}
	return reply{mediaType: "text/html", body: []byte(loginPage)}
}

func (c *Core) takePassword(r *Request) reply {
	c.mu.Lock()
	defer c.mu.Unlock()
	l, asked := c.logins[r.Client]
	want := c.settings.MCX.Login
	again := func(problem string) reply {
		answer := refuse(http.StatusUnauthorized, "%s", problem)
		answer.mediaType, answer.body = "text/html", []byte(loginPage)
		return answer
	}
	switch {
	case !asked:
		return refuse(http.StatusBadRequest, "no authentication request came before it")
	case r.Form.Get("user") != want.User:
		return again("the user name is not mcx.login.user")
	case subtle.ConstantTimeCompare([]byte(r.Form.Get("password")), []byte(want.Password)) != 1:
		return again("the password is not mcx.login.password")
	}
	delete(c.logins, r.Client)
	l.code, l.expires = rand.Text(), c.clock.Now().Add(codeLifetime)
	c.codes = append(c.codes[max(0, len(c.codes)-maxPending+1):], l)
	redirect := c.settings.MCX.OAuth.RedirectURI
	redirect += map[bool]string{false: "?", true: "&"}[strings.Contains(redirect, "?")] + url.Values{"code": {l.code}, "state": {l.state}}.Encode()
	return reply{status: http.StatusFound, header: http.Header{"Location": {redirect}}}
}

// notInDescription finds the characters that error_description may not hold (RFC 6749 5.2).
var notInDescription = regexp.MustCompile(`[^ -~]|["\\]`)

// oauthError is the refusal of RFC 6749 5.2.
func oauthError(code, format string, args ...any) reply {
	answer := refuse(http.StatusBadRequest, format, args...)
	answer.mediaType = "application/json;charset=UTF-8"
	answer.body, _ = json.Marshal(struct {
		Code        string `json:"error"`
		Description string `json:"error_description"`
	}{code, notInDescription.ReplaceAllString(answer.problem.Error(), "'")})
	return answer
}

func (c *Core) routeToken(x *Exchange) reply {
	r := x.Request
	if r.URL.Path != TokenPath || r.Method != http.MethodPost {
		return c.discover(r)
	}
	basic, _, _ := (&http.Request{Header: r.Header}).BasicAuth()
	basic, _ = url.QueryUnescape(basic)
	client, grant := cmp.Or(r.Form.Get("client_id"), basic), r.Form.Get("grant_type")
	x.Step = TokenRequest
	if grant == "refresh_token" {
		x.Step = TokenRefresh
	}
	switch {
	case client != c.settings.MCX.OAuth.ClientID && (client != "" || grant != "refresh_token"):
		return oauthError("invalid_client", "client_id is not mcx.oauth.client_id")
	case grant == "authorization_code":
		return c.redeem(r)
	case grant != "refresh_token":
		return oauthError("unsupported_grant_type", "grant_type is neither authorization_code nor refresh_token")
	}
	return c.refresh(r)
}

// refresh is RFC 6749 6.
func (c *Core) refresh(r *Request) reply {
	token := r.Form.Get("refresh_token")
	if token == "" {
		return oauthError("invalid_request", "it has no refresh token")
	}
	granted, err := c.refreshScope(token)
	if err != nil {
		return oauthError("invalid_grant", "%w", err)
	}
	scope := cmp.Or(r.Form.Get("scope"), granted)
	for _, item := range strings.Fields(scope) {
		if !slices.Contains(strings.Fields(granted), item) {
			return oauthError("invalid_scope", "its refresh token was not granted the scope %.100q", item)
		}
	}
	return c.issue(scope, granted, "")
}

// redeem takes a code once, whether its request is right or not.
func (c *Core) redeem(r *Request) reply {
	c.mu.Lock()
	var l login
	if i := slices.IndexFunc(c.codes, func(l login) bool { return l.code == r.Form.Get("code") }); i >= 0 {
		l = c.codes[i]
		c.codes = slices.Delete(c.codes, i, i+1)
	}
	c.mu.Unlock()
	verifier := r.Form.Get("code_verifier")
	hash := sha256.Sum256([]byte(verifier))
	switch {
	case c.clock.Now().After(l.expires):
		return oauthError("invalid_grant", "the code is unknown, used or expired")
	case r.Form.Get("redirect_uri") != c.settings.MCX.OAuth.RedirectURI:
		return oauthError("invalid_grant", "redirect_uri is not that of the authentication request")
	case len(verifier) < 43 || len(verifier) > 128:
		return oauthError("invalid_grant", "the PKCE code_verifier must have 43 to 128 characters")
	case base64.RawURLEncoding.EncodeToString(hash[:]) != l.challenge:
		return oauthError("invalid_grant", "the PKCE code_verifier does not give the code_challenge")
	}
	return c.issue(l.scope, l.scope, l.nonce)
}
