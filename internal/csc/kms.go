package csc

import (
	"net/http"
	"slices"

	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
)

// routeKMS takes the requests of TS 33.180 D.2.3 and D.2.4.
func (c *Core) routeKMS(x *Exchange) reply {
	r := x.Request
	asked, err := kms.ParsePath(r.URL.EscapedPath())
	if asked.Operation == "" || r.Method != http.MethodPost {
		return notFound(r)
	}
	x.Step = KMSKeys
	if asked.Operation == kms.Init {
		x.Step = KMSInit
	}
	if err != nil {
		return refuse(http.StatusBadRequest, "%w", err)
	}
	granted, err := c.grantedServices(bearer(r), KeyScope, mc.Services)
	if err != nil {
		return refuseBearer(err)
	}
	response := kms.Response{
		UserURI: c.settings.MCX.KMSUser, KMSURI: c.KMS.URI,
		Time: c.clock.Now(), ClientReqURL: "https://" + c.KMS.URI + r.URL.EscapedPath(),
	}
	if asked.Operation == kms.Init {
		response.Certificate = new(kms.Certificate(c.KMS.Certificate))
		return c.kmsReply(response)
	}
	return c.provisionKeys(asked, granted, response)
}

// provisionKeys gives a key set for the user's ID in each service whose keys the token grants.
func (c *Core) provisionKeys(asked kms.Request, granted []mc.Service, response kms.Response) reply {
	at := asked.Time
	if at.IsZero() {
		at = response.Time
	}
	var ids []string
	for _, service := range granted {
		id := c.settings.Identities.ServiceID(service)
		if id != "" && (asked.User == "" || mc.SameID(asked.User, id)) {
			ids = append(ids, id)
		}
	}
	if len(ids) == 0 {
		const problem = "it asks for the keys of %.100q, who is not the user of a service in its token's scope"
		return refuse(http.StatusForbidden, problem, asked.User)
	}
	for _, id := range slices.Compact(ids) { // the services may share an ID
		response.KeySets = append(response.KeySets, kms.KeySet(c.KMS.KeySet(id, at)))
	}
	return c.kmsReply(response)
}

func (c *Core) kmsReply(response kms.Response) reply {
	if !c.settings.MCX.KMSSecurity {
		return reply{mediaType: "application/xml", body: response.MarshalPlain()}
	}
	return reply{mediaType: "application/xml", body: response.Marshal(c.Transport)}
}
