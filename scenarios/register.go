package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/icholy/digest"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// registrant is who a REGISTER must be from.
type registrant struct {
	home, impu, impi string
	imsi             string // empty unless the identities are derived from it
}

// registrantOf returns the identities of the bench file, or those that a client without an ISIM derives from its IMSI
// (TS 23.003 13.3 and 13.4B). The To of the REGISTER says which.
func (s *session) registrantOf(r *sipmsg.Message) registrant {
	given := registrant{home: string(s.Settings.IMS.Domain), impu: s.impu(), impi: s.Settings.Identities.IMPI}
	if sipmsg.SameURI(r.Value("To").URI(), given.impu) && sipmsg.SameURI(r.URI, "sip:"+given.home) {
		return given
	}
	to, _ := sipmsg.ParseURI(r.Value("To").URI())
	if !ss.IsTemporary(to, "") || settings.IMSI(to.User).Validate() != nil {
		return given
	}
	imsi := cmp.Or(string(s.SS.IMSI()), to.User)
	impi := imsi + "@" + to.Host
	return registrant{home: to.Host, impu: "sip:" + impi, impi: impi, imsi: imsi}
}

// homeDomains are those of TS 23.003 13.2, for an MNC of two digits and of three. Only the USIM knows which it has.
func homeDomains(imsi string) []string {
	domain := func(mnc string) string { return fmt.Sprintf("ims.mnc%s.mcc%s.3gppnetwork.org", mnc, imsi[:3]) }
	return slices.Compact([]string{domain("0" + imsi[3:5]), domain(imsi[3:6])})
}

// checkAnyRegister holds what every REGISTER has of TS 36.579-1 table 5.5.2.13-1. It returns its credentials.
func (s *session) checkAnyRegister(a ss.Arrival) (table, digest.Credentials) {
	t, r := defaultTable("5.5.2.13"), a.Request
	who := s.registrantOf(r)
	if who.imsi != "" {
		domains := homeDomains(who.imsi)
		want := strings.Join(domains, " or ") + ", which TS 23.003 13.2 derives from the IMSI " + who.imsi
		t.demand(slices.Contains(domains, who.home), "home domain", quote(who.home), want)
	}
	t.requestURI(r, "sip:"+who.home)
	s.checkRequestFrom(a, t, who.impu, who.impu)
	t.demand(!r.Value("To").Has("tag"), "To", quote(r.Get("To")), "no tag")
	t.header(r, "Route", "")
	s.checkRegisteredContact(a, t)
	t.lists(r, "Supported", "path", "timer")
	t.securityClient(r)
	return t, s.checkCredentials(r, t, who)
}

func (s *session) checkRegisteredContact(a ss.Arrival, t table) {
	r := a.Request
	t.contact(a, r)
	contact := r.Value("Contact")
	tags := []string{s.service.MediaTag(), "audio"}
	if s.service == mc.MCVideo {
		tags = append(tags, "video")
	}
	for _, tag := range tags {
		t.demand(contact.Has(tag), "Contact", "no "+tag, "that feature tag")
	}
	icsi := s.service.ICSI()
	t.demand(contact.Lists(mc.ICSITag, icsi), "Contact "+mc.ICSITag, quote(contact.Param(mc.ICSITag)), icsi)
	expires := cmp.Or(contact.Param("expires"), r.Get("Expires"))
	seconds, err := strconv.ParseUint(expires, 10, 32)
	t.demand(err == nil && seconds == 600000, "expiry", quote(expires), "600000")
}

// securityClient demands nothing of a client that offers no security: the SS refuses it, unless ims.ipsec is false.
func (t table) securityClient(r *sipmsg.Message) {
	offers := r.Values("Security-Client")
	if len(offers) == 0 {
		return
	}
	t.lists(r, "Require", "sec-agree")
	t.lists(r, "Proxy-Require", "sec-agree")
	t.demand(slices.ContainsFunc(offers, isDefaultOffer), "Security-Client", quoteValues(offers),
		"ipsec-3gpp with ESP in transport mode, hmac-sha-1-96, des-ede3-cbc or aes-cbc, two SPIs and two ports")
}

func isDefaultOffer(v sipmsg.Value) bool {
	offer := ss.ReadMechanism(v)
	if _, err := offer.End(); err != nil {
		return false
	}
	return offer.Offers(ipsec.Algorithms{Integrity: ipsec.HMACSHA1, Encryption: ipsec.TripleDES}) ||
		offer.Offers(ipsec.Algorithms{Integrity: ipsec.HMACSHA1, Encryption: ipsec.AESCBC})
}

// checkCredentials returns empty ones if there are none. Only AKA demands them, and the whole private identity.
func (s *session) checkCredentials(r *sipmsg.Message, t table, who registrant) digest.Credentials {
	withAKA := s.Settings.IMS.Auth == settings.AKA
	header := r.Get("Authorization")
	c, err := sipmsg.ParseCredentials(header)
	if err != nil {
		got := quote(header)
		if header != "" {
			got += fmt.Sprintf(" (%v)", err)
		}
		t.demand(!withAKA, "Authorization", got, "digest credentials")
		return digest.Credentials{}
	}
	t.demand(sipmsg.SameURI(c.URI, r.URI), "Authorization uri", quote(c.URI), r.URI)
	if withAKA {
		t.demand(ss.SamePrivateIdentity(c.Username, who.impi), "Authorization username", quote(c.Username), who.impi)
	}
	return *c
}

// checkFirstRegister adds the rows with the condition SIP_REGISTER_INITIAL.
func (s *session) checkFirstRegister(p ss.Progress) error {
	p.SIP.Binding.Agreement = nil
	r := p.SIP.Request
	t, c := s.checkAnyRegister(p.SIP)
	t.header(r, "Security-Verify", "")
	params, err := sipmsg.DigestParams(r.Get("Authorization"))
	if err != nil { // checkCredentials has judged that
		return t.Err()
	}
	home := s.registrantOf(r).home
	t.demand(strings.EqualFold(c.Realm, home), "Authorization realm", quote(c.Realm), home)
	for _, name := range []string{"nonce", "response"} {
		value, found := params[name]
		t.demand(found && value == "", "Authorization "+name, quote(value), name+`=""`)
	}
	return t.Err()
}

// checkRegister adds the rows for the REGISTER that answers the challenge. The SS has checked its nonce and response.
func (s *session) checkRegister(p ss.Progress) error {
	r := p.SIP.Request
	t, c := s.checkAnyRegister(p.SIP)
	if challenged := s.lastChallenged(p); challenged != nil {
		before, _, _ := challenged.CSeq()
		seq, _, _ := r.CSeq()
		t.demand(seq == before+1, "CSeq", fmt.Sprint(seq), fmt.Sprint(before+1))
		from, firstFrom := r.Value("From").URI(), challenged.Value("From").URI()
		t.demand(sipmsg.SameURI(from, firstFrom), "From", quote(from), "that of the first REGISTER, "+quote(firstFrom))
	}
	if s.Settings.IMS.Auth == settings.None || c == (digest.Credentials{}) {
		return t.Err()
	}
	realm := string(s.Settings.IMS.Domain)
	t.demand(c.Realm == realm, "Authorization realm", quote(c.Realm), "that of the 401, "+realm)
	if s.Settings.IMS.Auth == settings.AKA {
		const algorithm = "AKAv1-MD5"
		t.demand(strings.EqualFold(c.Algorithm, algorithm),
			"Authorization algorithm", quote(c.Algorithm), algorithm)
		t.demand(strings.EqualFold(c.QOP, "auth"), "Authorization qop", quote(c.QOP), "auth")
		t.demand(c.Nc == 1, "Authorization nc", fmt.Sprint(c.Nc), "1")
		t.demand(c.Cnonce != "", "Authorization cnonce", "none", "any value")
		t.demand(c.Opaque != "" && c.Opaque == cmp.Or(p.SIP.Binding.Opaque(), c.Opaque), "Authorization opaque", quote(c.Opaque), "that of the 401")
	}
	return t.Err()
}

// lastChallenged returns the REGISTER that got the last 401 before p, or nil.
func (s *session) lastChallenged(p ss.Progress) *sipmsg.Message {
	for _, before := range slices.Backward(s.startUp.all()) {
		if before.Step == ss.FirstRegister && !before.At.After(p.At) {
			return before.SIP.Request
		}
	}
	return nil
}
