package csc

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/groupdoc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xcapdiff"
)

func TestTheLifeOfCreatedGroups(t *testing.T) {
	const a, b = "sip:mcvideo-group-a@example.org", "sip:mcvideo-group-b@example.org"
	const temporary = "sip:mcvideo-group-t@example.org"
	now := clock.NewSkipping(time.Now())
	s, err := Start(load(t), now, record.New(now), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	var tokens struct {
		Access string `json:"access_token"`
	}
	scope := "openid " + GroupScope.Of(mc.MCVideo)
	testenv.Check(t, json.Unmarshal(s.issue(scope, scope, "").body, &tokens))

	web, byID := client(t, s), s.GMSRoot()+"/"+xcapdiff.GroupPrefix
	folder := s.GMSRoot() + "/org.openmobilealliance.groups/users/sip:mcx-gms@example.org/"
	try := func(method, address, mediaType, body string, want int, says string) http.Header {
		t.Helper()
		status, text, header := ask(t, web, method, address, body,
			"Authorization", "Bearer "+tokens.Access, "Content-Type", mediaType)
		if status != want || !strings.Contains(text, says) {
			t.Errorf("%s %s: got %d %.300q, want %d %q", method, address, status, text, want, says)
		}
		return header
	}
	group := func(id string, service mc.Service) string {
		return string(groupdoc.Group{ID: id, Name: "Ours", Service: service}.Marshal())
	}
	regroup := func(constituents ...string) string {
		return string(groupdoc.Group{ID: temporary, Constituents: constituents, Service: mc.MCVideo}.MarshalRegrouping())
	}

	try("GET", byID+b, "", "", 404, "")
	try("PUT", byID+a, groupdoc.Type, group(b, mc.MCVideo), 403, "XUI")
	try("PUT", folder+"b.xml", "application/xml", group(b, mc.MCVideo), 415, groupdoc.Type)
	try("PUT", folder+"b.xml", groupdoc.Type, "<group", 409, "schema-validation-error")
	try("PUT", folder+"b.xml", groupdoc.Type, group(a, mc.MCVideo), 409, "<alt-value>"+b)
	try("PUT", folder+"b.xml", groupdoc.Type, group("sip:mcptt-group-b@example.org", mc.MCPTT), 403, "lacks the scope")
	created := try("PUT", folder+"b.xml", groupdoc.Type+`; charset="utf-8"`, group(b, mc.MCVideo), 201, "")
	fetched := try("GET", created.Get("Location"), "", "", 200, "Ours")
	if tag := created.Get("Etag"); tag == "" || tag != fetched.Get("Etag") {
		t.Errorf("it is created with the tag %q, and fetched with %q", tag, fetched.Get("Etag"))
	}
	try("PUT", folder+"b.xml", groupdoc.Type, group(b, mc.MCVideo), 200, "")
	try("GET", folder+"b.xml", "", "", 200, "Ours")

	const bare = `<g:document xmlns:g="urn:3gpp:ns:mcpttGMOP:1.0">
		<g:request><g:get-excluding-memberlist/></g:request></g:document>`
	try("POST", byID+b, groupdoc.GMOPType, bare, 200, "Ours")
	try("POST", byID+temporary, groupdoc.GMOPType, bare, 404, "no group")
	try("POST", byID+a, "application/xml", bare, 415, groupdoc.GMOPType)
	if status, _, _ := ask(t, web, "POST", byID+a, bare, "Content-Type", groupdoc.GMOPType); status != 401 {
		t.Errorf("a POST without a token got %d, want 401", status)
	}
	_, text, header := ask(t, web, "POST", byID+a, bare,
		"Authorization", "Bearer "+tokens.Access, "Content-Type", groupdoc.GMOPType)
	g, err := groupdoc.Parse([]byte(text))
	if err != nil || g.ID != a || g.Service != mc.MCVideo || g.Members != nil {
		t.Errorf("got %+v, %v; want group A without its members", g, err)
	}
	whole := try("GET", byID+a, "", "", 200, "<list>")
	if header.Get("Content-Type") != groupdoc.Type || header.Get("Etag") != whole.Get("Etag") {
		t.Errorf("the POST got %v, and the GET %v", header, whole)
	}

	try("DELETE", folder+temporary, "", "", 404, "")
	try("POST", folder+temporary, groupdoc.GMOPType, regroup(a, "sip:other@example.org"), 403, "groups A and B")
	try("POST", folder+temporary, groupdoc.GMOPType, regroup(a, b), 200, "temporary-group-document-ETag")
	try("GET", byID+temporary, "", "", 200, "on-network-temporary")
	try("DELETE", byID+a, "", "", 404, "")
	try("DELETE", byID+temporary, "", "", 200, "")
	try("GET", byID+temporary, "", "", 404, "")

	try("GET", byID+b, "", "", 200, "Ours")
	s.ForgetGroups()
	try("GET", byID+b, "", "", 404, "")
	tokens.Access = ""
	try("PUT", folder+"b.xml", groupdoc.Type, group(b, mc.MCVideo), 401, "no access token")
}
