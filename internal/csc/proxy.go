package csc

import (
	"cmp"
	"net/http"
	"strings"
)

// requested finds the document that a GET asks for. It goes by the path alone, whatever host is named.
func (c *Core) requested(r *Request) (location, bool) {
	switch {
	case r.Method != http.MethodGet:
		return location{}, false
	case r.URL.Path == InitialConfigPath:
		return location{document: document{step: InitialConfig}}, true
	}
	return c.locate(r.URL.EscapedPath())
}

// routeConfig serves only the initial configuration, since its listener has no TLS.
func (c *Core) routeConfig(x *Exchange) reply {
	l, found := c.requested(x.Request)
	if !found && x.Request.URL.Path != "/favicon.ico" {
		x.Resembles = cmp.Or(resembles(x.Request), InitialConfig)
	}
	if !found || l.step != InitialConfig {
		return notFound(x.Request)
	}
	return c.getDocument(x, l)
}

// routeProxy serves the KMS, the CMS and the GMS, and passes nothing on.
func (c *Core) routeProxy(x *Exchange) reply {
	if strings.HasPrefix(x.Request.URL.Path, KMSPath) {
		return c.routeKMS(x)
	}
	if answer, isRetrieval := c.routeWithoutMembers(x); isRetrieval {
		return answer
	}
	if answer, isForGroups := c.routeGroups(x); isForGroups {
		return answer
	}
	l, found := c.requested(x.Request)
	if !found {
		return c.discover(x.Request)
	}
	return c.getDocument(x, l)
}

// admit makes an exchange the fetch of a document, and checks its token.
func (c *Core) admit(x *Exchange, l location) error {
	x.Step, x.Service = l.step, l.service
	if l.created != nil {
		x.Step = CreatedGroupDocument
	}
	if l.step == InitialConfig { // which names the identity server, so no token can be asked for
		return nil
	}
	return c.Verify(bearer(x.Request), l.scope(), l.service)
}

func (c *Core) getDocument(x *Exchange, l location) reply {
	r := x.Request
	if err := c.admit(x, l); err != nil {
		return refuseBearer(err)
	}
	r.RightName = c.rightName(l)
	content := c.contentAt(l)
	tag := c.etag(content)
	header := http.Header{"Etag": {`"` + tag + `"`}}
	if clientHas(r.Header, tag) {
		return reply{status: http.StatusNotModified, header: header}
	}
	return reply{header: header, mediaType: l.mediaType(), body: content}
}
