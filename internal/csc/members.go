package csc

import (
	"mime"
	"net/http"
	"strings"

	"mcxbench/internal/wire/groupdoc"
)

func (r *Request) hasType(mediaType string) bool {
	sent, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return strings.EqualFold(sent, mediaType)
}

// routeWithoutMembers takes a POST for a group's document without its members (TS 24.481 6.3.16).
// It reports whether the request is one.
func (c *Core) routeWithoutMembers(x *Exchange) (reply, bool) {
	r := x.Request
	if r.Method != http.MethodPost || !groupdoc.IsRequestWithoutMembers(r.Body) {
		return reply{}, false
	}
	l, found := c.locate(r.URL.EscapedPath())
	if !found || l.step != GroupDocument {
		return refuse(http.StatusNotFound, "the GMS has no group there"), true
	}
	r.WithoutMembers = true
	if err := c.admit(x, l); err != nil {
		return refuseBearer(err), true
	}
	if !r.hasType(groupdoc.GMOPType) {
		return refuse(http.StatusUnsupportedMediaType, "its Content-Type is not %s", groupdoc.GMOPType), true
	}
	whole := c.contentAt(l)
	content, err := groupdoc.WithoutMembers(whole)
	if err != nil {
		return refuse(http.StatusInternalServerError, "the group's document: %w", err), true
	}
	header := http.Header{"Etag": {`"` + c.etag(whole) + `"`}} // the tag that its notifications have
	return reply{header: header, mediaType: groupdoc.Type, body: content}, true
}
