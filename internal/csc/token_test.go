package csc

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

// open gives a Core on a skipping clock, in key period 1534.
func open(t testing.TB, sets ...string) *Core {
	t.Helper()
	c, err := Open(load(t, sets...), clock.NewSkipping(time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)))
	testenv.Check(t, err)
	return c
}

type tokens struct {
	Access  string `json:"access_token"`
	Refresh string `json:"refresh_token"`
	ID      string `json:"id_token"`
	Error   string `json:"error"`
}

func tokensOf(t testing.TB, answer reply) (got tokens) {
	t.Helper()
	testenv.Check(t, json.Unmarshal(answer.body, &got))
	return got
}

// signIn gives tokens with every scope of the services.
func signIn(t testing.TB, c *Core, services ...mc.Service) tokens {
	t.Helper()
	scope := "openid"
	for _, service := range services {
		for _, s := range []Scope{ServiceScope, KeyScope, ConfigScope, GroupScope} {
			scope += " " + s.Of(service)
		}
	}
	return tokensOf(t, c.issue(scope, scope, ""))
}

// send hands a request with a bearer token to a listener's router.
func send(t testing.TB, route router, method, target, token string) (Exchange, reply) {
	t.Helper()
	address, err := url.ParseRequestURI(target)
	testenv.Check(t, err)
	header := http.Header{"Authorization": {"Bearer " + token}}
	x := Exchange{Request: &Request{Method: method, URL: address, Header: header}}
	answer := route(&x)
	return x, answer
}

func refresh(c *Core, token, scope string) (Exchange, reply) {
	form := url.Values{"grant_type": {"refresh_token"}, "refresh_token": {token}, "scope": {scope}}
	x := Exchange{Request: &Request{Method: http.MethodPost, URL: &url.URL{Path: TokenPath}, Form: form}}
	answer := c.routeToken(&x)
	return x, answer
}

// keptTokens gives a Core with good tokens, and tokens that have expired there or come from another bench.
func keptTokens(t *testing.T) (c *Core, good, expired, foreign tokens) {
	c = open(t)
	expired = signIn(t, c, mc.MCPTT)
	testenv.Check(t, c.clock.Sleep(t.Context(), refreshLifetime+time.Second))
	return c, signIn(t, c, mc.MCPTT), expired, signIn(t, open(t, "mcx.key_dir="+t.TempDir()), mc.MCPTT)
}

func TestAnAccessTokenIsRefusedAsRFC6750Says(t *testing.T) {
	c, _, expired, foreign := keptTokens(t)
	renamed := open(t, "identities.mcptt_id=sip:other@example.org")
	renamed.clock = c.clock
	const invalid = `Bearer realm="mcxbench", error="invalid_token"`
	const insufficient = `Bearer realm="mcxbench", error="insufficient_scope"`
	for name, want := range map[string]struct {
		token     string
		status    int
		challenge string
		stale     bool
	}{
		"expired":        {expired.Access, 401, invalid, true},
		"foreign":        {foreign.Access, 401, invalid, true},
		"opaque":         {"2YotnFZFEjr1zCsicMWpAA", 401, invalid, true},
		"another user's": {signIn(t, renamed, mc.MCPTT).Access, 401, invalid, true},
		"none":           {"", 401, `Bearer realm="mcxbench"`, false},
		"MCVideo's":      {signIn(t, c, mc.MCVideo).Access, 403, insufficient, false},
	} {
		_, got := send(t, c.routeProxy, "GET", "/org.3gpp.mcptt.service-config/global/service-config.xml", want.token)
		if got.status != want.status || got.header.Get("WWW-Authenticate") != want.challenge {
			t.Errorf("%s: got %d %v", name, got.status, got.header)
		}
		if errors.Is(got.problem, ErrStale) != want.stale || errors.Is(got.problem, ErrExpired) != (name == "expired") {
			t.Errorf("%s: %v is of the wrong kind", name, got.problem)
		}
	}
}

func TestARefreshIsAStepOfItsOwn(t *testing.T) {
	c, good, expired, foreign := keptTokens(t)
	for _, want := range []struct {
		token, scope, code string
		stale              bool
	}{
		{good.Refresh, "", "", false},
		{expired.Refresh, "", "invalid_grant", true},
		{foreign.Refresh, "", "invalid_grant", true},
		{"", "", "invalid_request", false},
		{good.Refresh, KeyScope.Of(mc.MCVideo), "invalid_scope", false},
	} {
		x, got := refresh(c, want.token, want.scope)
		refused := got.status == 400
		if x.Step != "token_refresh" || tokensOf(t, got).Error != want.code || refused != (want.code != "") {
			t.Errorf("want %q: got %s, %d %.200s", want.code, x.Step, got.status, got.body)
		}
		if errors.Is(got.problem, ErrStale) != want.stale {
			t.Errorf("%v is of the wrong kind", got.problem)
		}
		if strings.Contains(string(got.body), `\"`) {
			t.Errorf("error_description holds a quote: %s", got.body)
		}
	}
}

func TestARefreshMayNarrowTheScopeOfOneAccessToken(t *testing.T) {
	c := open(t)
	_, answer := refresh(c, signIn(t, c, mc.Services...).Refresh, KeyScope.Of(mc.MCVideo))
	narrow := tokensOf(t, answer)
	testenv.Check(t, c.Verify(narrow.Access, KeyScope, mc.MCVideo))
	testenv.Fails(t, c.Verify(narrow.Access, KeyScope, mc.MCPTT), "lacks the scope")
	_, answer = refresh(c, narrow.Refresh, "")
	testenv.Check(t, c.Verify(tokensOf(t, answer).Access, KeyScope, mc.MCPTT))
}
