package csc

import (
	"bytes"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

const (
	ueID          = "urn:gsma:imei:90420156-025763-0"
	userA         = "sip:mcvideo-user-a@example.org"
	initial       = "org.3gpp.mcptt.ue-init-config/users/sip:" + ueID + "/"
	ueConfigs     = "org.3gpp.mcvideo.ue-config/users/" + userA + "/"
	profiles      = "org.3gpp.mcvideo.user-profile/users/"
	profile       = "/mcvideo-user-profile-42.xml"
	serviceConfig = "org.3gpp.mcvideo.service-config/global/"
	groups        = "org.openmobilealliance.groups/global/byGroupID/"
	groupA        = "sip:mcvideo-group-a@example.org"
	gktpDocuments = "org.3gpp.MCPTT-GKTP/global/byGroupID/"
	gktps         = "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)"
)

// entries name documents of MCVideo. added is what the notification must add, and rightName is set for a slip.
var entries = []struct {
	step                    Step
	entry, added, rightName string
}{
	{InitialConfig, initial + ueID, "", ""},
	{InitialConfig, initial, ueID, ""},
	{UEConfig, ueConfigs, "mcvideo-ue-configuration.xml", ""},
	{UEConfig, ueConfigs + ueID + "/", "mcvideo-ue-configuration.xml", ""},
	{UEConfig, ueConfigs + ueID, "", ""},
	{UEConfig, ueConfigs + "mcptt-ue-configuration.xml", "", "mcvideo-ue-configuration.xml"},
	{UserProfile, profiles + userA, profile, ""},
	{UserProfile, profiles + "sip%3Amcvideo-user-a%40example.org/", profile[1:], ""},
	{UserProfile, profiles + "sip:sip:mcvideo-user-a@EXAMPLE.org" + profile, "", ""},
	{UserProfile, profiles + userA + "/mcvideo-user-profile-1.xml", "", profile[1:]},
	{UserProfile, profiles + userA + "/" + ueID + profile, "", profile[1:]},
	{ServiceConfig, serviceConfig, "service-config.xml", ""},
	{ServiceConfig, serviceConfig + "mcvideo-service-config.xml", "", ""},
	{ServiceConfig, serviceConfig + "fire%20brigade/mcvideo-service-config.xml", "", ""},
	{ServiceConfig, serviceConfig + "index", "", "service-config.xml"},
	{GroupDocument, groups + groupA, "", ""},
	{GroupDocument, groups + "sip%3amcvideo-group-a%40example.org", "", ""},
}

func TestEveryFormOfAnEntryIsNotifiedAndThenServed(t *testing.T) {
	c := open(t)
	token := signIn(t, c, mc.MCVideo).Access
	for _, e := range entries {
		root, service := "http://xcap.cms.example.org/", mc.MCVideo
		switch e.step {
		case GroupDocument:
			root = "http://xcap.gms.example.org/"
		case InitialConfig:
			service = ""
		}
		for _, entry := range []string{e.entry, "/" + e.entry, root + e.entry} {
			r, _ := c.Resolve(entry)
			if r.Step != e.step || r.Service != service || r.Selector != e.entry+e.added {
				t.Fatalf("%s: got %+v", entry, r)
			}
			testenv.Check(t, c.Verify(token, ConfigScope, r.Service))
		}
		r, _ := c.Resolve(e.entry)
		if r.RightName != e.rightName {
			t.Errorf("%s: got the right name %q, want %q", e.entry, r.RightName, e.rightName)
		}
		x, got := send(t, c.routeProxy, "GET", root+r.Selector, token)
		if x.Step != e.step || x.Request.RightName != e.rightName || got.header.Get("ETag") != `"`+r.ETag+`"` {
			t.Errorf("GET %s: got %s, %q, %v, %v", r.Selector, x.Step, x.Request.RightName, got.header, got.problem)
		}
	}
}

func TestWhatNamesNoDocument(t *testing.T) {
	c := open(t)
	for _, entry := range []string{
		"",
		profiles,
		profiles + "sip:mcvideo-user-b@example.org/",
		profiles + "sip:mcptt-user-a@example.org/",
		profiles + "mcvideo-user-a@example.org/",
		profiles + userA + profile + "/~~/mcvideo-user-profile/Common",
		"org.3gpp.mcvideo.user-profile/global" + profile,
		"org.3gpp.mcvideo.service-config/users/" + userA + "/service-config.xml",
		"org.3gpp.mcptt.ue-init-config/global/" + ueID,
		"http://xcap.gms.example.org/" + ueConfigs,
		"http://xcap.cms.example.org/" + groups + groupA,
		"http://other.example/" + ueConfigs,
		groups + "sip:mcvideo-group-b@example.org",
		groups + groupA + "/",
		gktpDocuments + groupA + gktps,
	} {
		if r, found := c.Resolve(entry); found {
			t.Errorf("%s: got %+v", entry, r)
		}
	}
}

func TestTheXUIOfAnIDThatIsNoSIPURI(t *testing.T) {
	for id, xuis := range map[string][]string{
		"mcvideo-user-A-id@example.org": {"sip:mcvideo-user-A-id@example.org", "mcvideo-user-A-id%40example.org"},
		"tel:+15555550100":              {"sip:tel:+15555550100", "tel%3A%2B1-555-555-0100"},
	} {
		c := open(t, "identities.mcvideo_id="+id)
		for _, xui := range xuis {
			if r, _ := c.Resolve(profiles + xui + "/"); r.Selector != profiles+xui+profile {
				t.Errorf("%s as %s: got %+v", id, xui, r)
			}
		}
	}
}

func TestResolveKeys(t *testing.T) {
	c := open(t, "identities.mcptt.group_a=mcptt-group-A@example.org")
	for entry, want := range map[string]mc.Service{
		gktpDocuments + "mcptt-group-A@example.org" + gktps:              mc.MCPTT,
		gktpDocuments + "sip%3Amcvideo-group-a%40example.org" + gktps:    mc.MCVideo,
		"http://xcap.gms.example.org/" + gktpDocuments + groupA + gktps:  mc.MCVideo,
		gktpDocuments + groupA + "/%7E%7E/group/*%5B1%5D/k:GKTPs?xmlns(": mc.MCVideo,
		gktpDocuments + groupA + "/":                                     mc.MCVideo,
		gktpDocuments + groupA + "/~~/group/list-service/list":           "",
		gktpDocuments + groupA + ".example" + gktps:                      "",
		"http://xcap.cms.example.org/" + gktpDocuments + groupA + gktps:  "",
		groups + groupA + gktps:                                          "",
	} {
		if got, found := c.ResolveKeys(entry); got != want || found != (want != "") {
			t.Errorf("%s: got %q, %v", entry, got, found)
		}
	}
}

func TestTheInitialConfigurationNeedsNoTokenOnEitherListener(t *testing.T) {
	c := open(t)
	for _, route := range []router{c.routeConfig, c.routeProxy} {
		for _, path := range []string{"/cms/initial-ue-config", "/" + initial + ueID} {
			x, got := send(t, route, "GET", path, "")
			if x.Step != InitialConfig || !bytes.Equal(got.body, c.InitialConfiguration()) {
				t.Errorf("%s: got %s, %d %.100s", path, x.Step, got.status, got.body)
			}
		}
	}
	if _, got := send(t, c.routeConfig, "GET", "/"+groups+groupA, signIn(t, c, mc.MCVideo).Access); got.status != 404 {
		t.Errorf("a group document without TLS: got %d", got.status)
	}
}

func TestTheRootsOfALabsInitialConfigurationHoldToo(t *testing.T) {
	const root = "https://lab.example/xcap-root"
	own := strings.Replace(string(open(t).InitialConfiguration()), "http://xcap.cms.example.org", root, 1)
	c := open(t, "mcx.documents.initial_ue_config="+testenv.File(t, "initial.xml", own))
	r, _ := c.Resolve(root + "/" + profiles + userA + "/")
	x, got := send(t, c.routeProxy, "GET", root+"/"+r.Selector, signIn(t, c, mc.MCVideo).Access)
	if r.Selector != profiles+userA+profile || x.Step != UserProfile || got.problem != nil {
		t.Errorf("got %+v, and then %s, %v", r, x.Step, got.problem)
	}
}

func FuzzResolve(f *testing.F) {
	c := open(f)
	for _, e := range entries {
		f.Add(e.entry)
	}
	f.Add(gktpDocuments + groupA + gktps)
	f.Fuzz(func(t *testing.T, entry string) {
		r, found := c.Resolve(entry)
		if _, keys := c.ResolveKeys(entry); keys && found {
			t.Errorf("%q names both keys and a document", entry)
		}
		if again, _ := c.Resolve(r.Selector); again != r { // as each later notification does
			t.Errorf("%+v comes back as %+v", r, again)
		}
	})
}
