package csc

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

// resembles guesses the step that a request was meant to be, though its path, its method or its version is wrong.
func resembles(r *Request) Step {
	path := strings.ToLower(r.URL.Path)
	switch {
	case r.Form.Get("grant_type") == "refresh_token":
		return ""
	case r.Form.Has("grant_type") || path == TokenPath:
		return TokenRequest
	case r.Form.Has("password") || path == LoginPath:
		return Login
	case r.Form.Has("response_type") || path == AuthPath:
		return AuthRequest
	}
	for _, sign := range []struct {
		text string
		step Step
	}{
		{"initial", InitialConfig}, {"init-config", InitialConfig}, {"keyprov", KMSKeys}, {"/init", KMSInit},
		{"ue-config", UEConfig}, {"user-profile", UserProfile}, {"service-config", ServiceConfig},
		{"group", GroupDocument},
	} {
		if strings.Contains(path, sign.text) {
			return sign.step
		}
	}
	if r.Method == http.MethodPost && strings.Contains(path, "keymanagement") {
		return KMSInit
	}
	return ""
}

// DocumentPaths gives a document's path in TS 36.579-1 table 5.5.4.2-1. The path of the request follows it, if that
// is another name that the document may go by.
func (c *Core) DocumentPaths(step Step, service mc.Service, r *Request) []string {
	d := document{step: step}
	path := InitialConfigPath
	if step != InitialConfig {
		d.service = service
		path = c.xcapPath(d)
	}
	l, found := c.locate(r.URL.EscapedPath())
	if found && l.document == d && l.created == nil && c.rightName(l) == "" && r.URL.Path != path {
		return []string{path, r.URL.Path}
	}
	return []string{path}
}

func (c *Core) xcapPath(d document) string {
	identities := c.settings.Identities
	if d.step == GroupDocument {
		return "/" + xcapdiff.GroupPrefix + string(identities.Peers(d.service).GroupA)
	}
	folder := "users/sip:" + strings.TrimPrefix(identities.ServiceID(d.service), "sip:")
	if d.step == ServiceConfig {
		folder = "global"
	}
	return fmt.Sprintf("/org.3gpp.%s.%s/%s/%s", d.service, d.name(), folder, c.fileName(location{document: d}))
}

// XCAPHosts are those of the roots that a client may know for the document of a step.
func (c *Core) XCAPHosts(step Step) (hosts []string) {
	roots := c.roots.cms
	if step == GroupDocument {
		roots = c.roots.gms
	}
	for _, root := range roots {
		parsed, err := url.Parse(root)
		if err == nil && parsed.Host != "" {
			hosts = append(hosts, parsed.Hostname())
		}
	}
	return hosts
}
