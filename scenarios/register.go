package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/icholy/digest"

	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// checkAnyRegister holds what every REGISTER has of TS 36.579-1 table 5.5.2.13-1. It returns its credentials.
func (s *session) checkAnyRegister(a ss.Arrival) (table, digest.Credentials) {
	t, r := defaultTable("5.5.2.13"), a.Request
	identity, home := s.impu(), "sip:"+string(s.Settings.IMS.Domain)
	if to, _ := sipmsg.ParseURI(r.Value("To").URI()); ss.IsTemporary(to, s.Settings.USIM.IMSI) {
		identity, home = r.Value("To").URI(), "sip:"+to.Host
	}
	t.requestURI(r, home)
	s.checkRequestFrom(a, t, identity, identity)
	t.header(r, "Route", "")
	t.contact(a, r)
	contact := r.Value("Contact")
	for _, tag := range []string{s.service.MediaTag(), "audio", map[mc.Service]string{mc.MCPTT: "audio", mc.MCVideo: "video"}[s.service]} {
		t.demand(contact.Has(tag), "Contact", "no "+tag, "that feature tag")
	}
	t.demand(contact.Lists(mc.ICSITag, s.service.ICSI()), "Contact "+mc.ICSITag, quote(contact.Param(mc.ICSITag)), s.service.ICSI())
	expires := cmp.Or(contact.Param("expires"), r.Get("Expires"))
	t.demand(expires == "600000", "expiry", quote(expires), "600000")
	t.lists(r, "Supported", "path", "timer")
	if offers := r.Values("Security-Client"); len(offers) > 0 {
		t.lists(r, "Require", "sec-agree")
		t.lists(r, "Proxy-Require", "sec-agree")
		t.demand(slices.ContainsFunc(offers, func(v sipmsg.Value) bool {
			return v.Param("alg") == "hmac-sha-1-96" && slices.Contains([]string{"des-ede3-cbc", "aes-cbc"}, v.Param("ealg")) &&
				cmp.Or(v.Param("prot"), "esp") == "esp" && cmp.Or(v.Param("mod"), "trans") == "trans"
		}), "Security-Client", quoteValues(offers), "ESP in transport mode, with hmac-sha-1-96 and des-ede3-cbc or aes-cbc")
	}
	credentials, err := digest.ParseCredentials(r.Get("Authorization"))
	if err != nil {
		t.demand(s.Settings.IMS.Auth != settings.AKA, "Authorization", quote(r.Get("Authorization")), "digest credentials")
		return t, digest.Credentials{}
	}
	t.demand(sipmsg.SameURI(credentials.URI, r.URI), "Authorization uri", quote(credentials.URI), r.URI)
	return t, *credentials
}

func (s *session) checkFirstRegister(p ss.Progress) error {
	p.SIP.Binding.Agreement = nil
	t, c := s.checkAnyRegister(p.SIP)
	t.header(p.SIP.Request, "Security-Verify", "")
	if home := strings.TrimPrefix(p.SIP.Request.URI, "sip:"); c.Username != "" {
		t.demand(strings.EqualFold(c.Realm, home), "Authorization realm", quote(c.Realm), home)
		t.demand(c.Nonce+c.Response == "", "Authorization nonce and response", quote(c.Nonce+c.Response), "both empty")
	}
	return t.Err()
}

func (s *session) checkRegister(p ss.Progress) error {
	t, c := s.checkAnyRegister(p.SIP)
	var last ss.Progress
	for _, earlier := range s.startUp.all() {
		if earlier.Step == ss.FirstRegister && !earlier.At.After(p.At) {
			last = earlier
		}
	}
	if last.Step != "" {
		before, _, _ := last.SIP.Request.CSeq()
		seq, _, _ := p.SIP.Request.CSeq()
		t.demand(seq == before+1, "CSeq", fmt.Sprint(seq), fmt.Sprint(before+1))
	}
	if s.Settings.IMS.Auth == settings.AKA {
		t.demand(strings.EqualFold(c.Algorithm, "AKAv1-MD5") && c.QOP == "auth" && c.Nc == 1 && c.Opaque != "", "Authorization",
			quote(fmt.Sprintf("algorithm=%s, qop=%s, nc=%d, opaque=%s", c.Algorithm, c.QOP, c.Nc, c.Opaque)), "AKAv1-MD5, auth, 1 and the opaque of the 401")
	}
	return t.Err()
}
