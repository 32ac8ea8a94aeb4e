package csc

import (
	"net/http"
	"slices"
	"strings"

	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
)

func (c *Core) routeConfig(x *Exchange) reply {
	if r := x.Request; r.URL.Path != InitialConfigPath || r.Method != http.MethodGet {
		return notFound(r)
	}
	x.Step = InitialConfig
	return c.serveDocument(x.Request, document{step: InitialConfig}) // it names the identity server, so no token can be asked for
}

// routeProxy goes by the path alone, and passes nothing on.
func (c *Core) routeProxy(x *Exchange) reply {
	r := x.Request
	if operation, found := strings.CutPrefix(r.URL.Path, KMSPath); found && r.Method == http.MethodPost {
		operation, user, _ := strings.Cut(operation, "/")
		if x.Step = map[string]Step{"init": KMSInit, "keyprov": KMSKeys}[operation]; x.Step != "" {
			return c.guard(r, func() reply { return c.provisionKeys(r, x.Step, user) }, KeyScope, mc.Services...)
		}
	}
	d, found := c.find(strings.TrimPrefix(r.URL.Path, "/"))
	if !found || r.Method != http.MethodGet {
		return notFound(r)
	}
	x.Step, x.Service = d.step, d.service
	return c.guard(r, func() reply { return c.serveDocument(r, d) }, d.scope(), d.service)
}

// provisionKeys is TS 33.180 D.2.3 and D.2.4. rest may name a user, and a time that is not heeded.
func (c *Core) provisionKeys(r *Request, step Step, rest string) reply {
	now := c.clock.Now()
	response := kms.Response{UserURI: c.settings.MCX.KMSUser, KMSURI: c.KMS.URI, Time: now, ClientReqURL: "https://" + c.KMS.URI + r.URL.EscapedPath()}
	if step == KMSInit {
		response.Certificate = new(kms.Certificate(c.KMS.Certificate))
		return reply{mediaType: "application/xml", body: response.Marshal(c.Transport)}
	}
	wanted, _, _ := strings.Cut(rest, "/")
	for _, service := range mc.Services {
		id := c.settings.Identities.ServiceID(service)
		if id != "" && (wanted == "" || wanted == id) && !slices.ContainsFunc(response.KeySets, func(k kms.KeySet) bool { return k.UserURI == id }) {
			response.KeySets = append(response.KeySets, kms.KeySet(c.KMS.KeySet(id, now)))
		}
	}
	if len(response.KeySets) == 0 {
		return refuse(http.StatusForbidden, "it asks for the keys of %.100q, who is not the token's user", wanted)
	}
	return reply{mediaType: "application/xml", body: response.Marshal(c.Transport)}
}
