package scenarios

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"mcxbench/internal/csc"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sipmsg"
)

// httpTable holds what TS 36.579-1 tables 5.5.4.2-1 and 5.5.4.3-1 ask beyond what the servers refuse.
func httpTable(r *csc.Request) table {
	t := defaultTable(map[bool]string{true: "5.5.4.2", false: "5.5.4.3"}[r.Method == http.MethodGet])
	got := strings.Join(r.Header.Values("Cache-Control"), ", ")
	t.demand(strings.Contains(strings.ToLower(got), "no-cache"), "Cache-Control", quote(got), "no-cache")
	return t
}

func (t table) form(r *csc.Request) {
	const mediaType = "application/x-www-form-urlencoded"
	got := r.Header.Get("Content-Type")
	t.demand(r.Method == http.MethodGet || strings.EqualFold(sipmsg.ParseValue(got).Main, mediaType), "Content-Type", quote(got), mediaType)
}

func (s *session) checkHTTP(p ss.Progress) error { return httpTable(p.HTTP).Err() }

func (s *session) checkGet(p ss.Progress) error {
	t := httpTable(p.HTTP)
	t.demand(len(p.HTTP.Body) == 0, "body", fmt.Sprint(len(p.HTTP.Body), " bytes"), "none")
	t.demand(p.HTTP.RightName == "", "document name", quote(p.HTTP.URL.Path), p.HTTP.RightName)
	return t.Err()
}

func (s *session) checkForm(p ss.Progress) error {
	t := httpTable(p.HTTP)
	t.form(p.HTTP)
	return t.Err()
}

func (s *session) checkAuthRequest(p ss.Progress) error {
	t, form := httpTable(p.HTTP), p.HTTP.Form
	t.form(p.HTTP)
	t = t.and("5.5.4.10.1")
	t.demand(form.Get("state") != "", "state", "none", "a value")
	t.demand(slices.Contains(strings.Fields(form.Get("acr_values")), "3gpp:acr:password"), "acr_values", quote(form.Get("acr_values")), "3gpp:acr:password")
	for _, scope := range []csc.Scope{csc.ServiceScope, csc.KeyScope, csc.ConfigScope, csc.GroupScope} {
		t.demand(slices.Contains(strings.Fields(form.Get("scope")), scope.Of(s.service)), "scope", "no "+scope.Of(s.service), "it")
	}
	return t.Err()
}
