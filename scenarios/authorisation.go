package scenarios

import (
	"slices"
	"strings"

	"mcxbench/internal/csc"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/xcapdiff"
)

// withCSK adds the MIKEY part, which only a bench with no protection at all does not demand.
func (s *session) withCSK(types ...string) []string {
	if mcx := s.Settings.MCX; mcx.EncryptXML || mcx.SignXML || mcx.ProtectMedia {
		return append(types, mikey.Type)
	}
	return types
}

// checkPublish holds the rows of TS 36.579-1 table 5.5.2.11-1 that every event shares.
func (s *session) checkPublish(a ss.Arrival, event, expires string) table {
	t, r := defaultTable("5.5.2.11"), a.Request
	t.requestURI(r, s.SS.PSI(s.service))
	s.checkInitialRequest(a, t, s.SS.PSI(s.service))
	t.header(r, "Expires", expires)
	t.header(r, "Event", event)
	t.header(r, "P-Preferred-Service", s.service.ICSI())
	return t
}

// checkAuthorisation is step 1a1 or 1b1 of table 5.3.2.3-2.
func (s *session) checkAuthorisation(p ss.Progress) error {
	a := p.SIP
	var t table
	if a.Method() == "REGISTER" {
		t, _ = s.checkAnyRegister(a)
	} else {
		t = s.checkPublish(a, pocsettings.Event, forEver)
	}
	s.checkParts(t, a.Request, a.Parts, s.withCSK(s.service.InfoType()), mikey.Type, pocsettings.Type, mc.MCPTT.InfoType(), mc.MCVideo.InfoType())
	s.checkInfo(a, t, s.service, mcinfo.Info{AccessToken: anyToken, ClientID: anyClientID}, mcinfo.Info{RequestURI: s.userA()})
	return t.Err()
}

// checkServiceSettings is step 1a3, or the rest of step 1b1.
func (s *session) checkServiceSettings(p ss.Progress) error {
	a := p.SIP
	t := s.checkPublish(a, pocsettings.Event, forEver)
	s.checkParts(t, a.Request, a.Parts, []string{s.service.InfoType(), pocsettings.Type}, mikey.Type)
	if authorisation, _ := first(s.startUp.all(), ss.Authorisation, false); authorisation.SIP.Request != a.Request {
		s.checkInfo(a, t, s.service, mcinfo.Info{RequestURI: s.userA(), ClientID: anyClientID}, mcinfo.Info{})
	}
	if part, found := a.Parts.Find(pocsettings.Type); found {
		t = t.and("5.5.3.11.1")
		if got, err := pocsettings.Parse(part.Content); err != nil {
			t.unreadable("poc-settings", err)
		} else {
			t.demand(got.AnswerMode == "automatic" || got.AnswerMode == "manual", "answer-mode", quote(got.AnswerMode), "automatic or manual")
			t.demand(got.ProfileIndex == s.SS.Core.ProfileIndex(s.service), "user-profile-index", quote(got.ProfileIndex), s.SS.Core.ProfileIndex(s.service))
		}
	}
	return t.Err()
}

// checkDocumentSubscription is table 5.5.2.14-1, condition CONFIG or GROUPCONFIG. For MCVideo it does not say whose names hold.
func (s *session) checkDocumentSubscription(p ss.Progress) error {
	a, core := p.SIP, s.SS.Core
	server, wanted := core.GMS(), []csc.Step{csc.GroupDocument}
	if p.Step == ss.ConfigSubscription {
		server, wanted = core.CMS(), []csc.Step{csc.UEConfig, csc.UserProfile, csc.ServiceConfig}
	}
	t, r := s.checkSubscribe(a, server, xcapdiff.Event, xcapdiff.Type), a.Request
	named := mc.MCPTT
	if _, found := a.Parts.Find(s.service.InfoType()); found {
		named = s.service
	}
	contact := r.Value("Contact")
	t.demand(contact.Lists(mc.ICSITag, mc.MCPTT.ICSI()) || contact.Lists(mc.ICSITag, s.service.ICSI()), "Contact "+mc.ICSITag, quote(contact.Param(mc.ICSITag)), mc.MCPTT.ICSI())
	t.header(r, "P-Preferred-Service", slices.Compact([]string{mc.MCPTT.ICSI(), s.service.ICSI()})...)
	t.demand(r.Get("Expires") != "", "Expires", "none", "a value")
	s.checkParts(t, r, a.Parts, s.withCSK(named.InfoType(), resourcelist.Type), mikey.Type)
	s.checkInfoValues(t.and("5.5.3.2.1"), named, a.Documents.Info, mcinfo.Info{AccessToken: anyToken}, mcinfo.Info{ClientID: s.clientID(a.Documents.Info.ClientID)})
	t, list := t.and("5.5.3.3.1A"), a.Documents.List
	for _, step := range wanted {
		t.demand(slices.ContainsFunc(list.URIs, func(entry string) bool {
			resource, found := core.Resolve(entry)
			return found && resource.Step == step && resource.Service == s.service && resource.RightName == ""
		}), "resource-lists", quote(strings.Join(list.URIs, " ")), "an entry for the "+strings.ReplaceAll(string(step), "_", " "))
	}
	s.checkEncrypted(t, list.InClear, "resource-lists")
	return t.Err()
}

func (s *session) checkNotified(p ss.Progress) error {
	return checkOK(p.SIP.Request, p.SIP.Response).Err()
}
