package startup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/sipmsg"
)

// registerMessage makes a REGISTER ready for the step that judges it, which need not be what the SS took it for.
func registerMessage(s *procedure.Session, step csc.Step, p ss.Progress) procedure.Message {
	a, initial := p.SIP, step == ss.FirstRegister
	if initial {
		a.Prior = ss.Prior{}
	}
	a.Binding.Agreement = a.Prior.Agreement // one that is refused has no binding
	m := s.SIPMessage(a, defaults.Register(s.Service))
	m.Facts = withAuthorisation(s, m.Facts, p).
		WithIf(step == ss.Authorisation, defaults.Config).
		WithIf(step == ss.Authorisation, defaults.RegisterPublish).
		WithIf(initial, defaults.RegisterInitial).
		WithIf(s.Settings.IMS.Auth == settings.AKA, defaults.WithAKA).
		WithIf(s.Settings.IMS.Auth == settings.AKA && s.Settings.IMS.IPsec, defaults.DemandsIPsec).
		Set(defaults.OwnRequestURI, a.Request.URI)
	m.Facts = registrantOf(s, cmp.Or(a.Prior.Challenged, a.Request)).addTo(m.Facts)
	m.Facts = priorFacts(s, m.Facts, a)
	return m
}

// priorFacts adds what the REGISTER before this one and the last 401 have said.
func priorFacts(s *procedure.Session, f template.Facts, a ss.Arrival) template.Facts {
	prior := a.Prior
	if prior.Request != nil && (prior.Challenged != nil || f.Has(defaults.Config)) {
		seq, _, _ := prior.Request.CSeq()
		f = f.With(defaults.FollowsRegister).Set(defaults.NextRegisterSeq, fmt.Sprint(seq+1))
	}
	if prior.Challenged == nil {
		return f
	}
	counts := []string{fmt.Sprintf("%08x", prior.Count+1)}
	if prior.Count > 0 { // TS 24.229 5.1.1.4.2 has the client repeat its last response, which covers the count
		counts = append(counts, fmt.Sprintf("%08x", prior.Count))
	}
	var offers []string
	for _, offer := range prior.Challenged.Values("Security-Client") {
		offers = append(offers, offer.String())
	}
	return f.With(defaults.Challenged).
		WithIf(prior.Agreement != nil && prior.Count == 0, defaults.CompletesAgreement).
		Set(defaults.FirstSecurityClient, offers...).
		Set(defaults.ChallengeRealm, string(s.Settings.IMS.Domain)).
		Set(defaults.ChallengeNonce, prior.Nonce).
		Set(defaults.ChallengeOpaque, prior.Opaque).
		Set(defaults.NonceCount, counts...).
		Set(defaults.DigestResponse, prior.RightResponses(a.Request)...)
}

// registrant is who a REGISTER must be from.
type registrant struct {
	home, impu string
	impis      []string
	imsi       string // empty unless the identities are derived from it
}

// registrantOf returns the identities of the bench file, or those that a client without an ISIM derives from its IMSI
// (TS 23.003 13.3 and 13.4B). The To of its initial REGISTER says which.
func registrantOf(s *procedure.Session, initial *sipmsg.Message) registrant {
	impi := s.Settings.Identities.IMPI
	given := registrant{home: string(s.Settings.IMS.Domain), impu: s.IMPU(), impis: []string{impi}}
	if s.Settings.IMS.Auth != settings.AKA { // plain SIP clients send the user part alone
		name, _, _ := strings.Cut(impi, "@")
		given.impis = append(given.impis, name)
	}
	if sipmsg.SameURI(initial.Value("To").URI(), given.impu) && sipmsg.SameURI(initial.URI, "sip:"+given.home) {
		return given
	}
	to, _ := sipmsg.ParseURI(initial.Value("To").URI())
	if !ss.IsTemporary(to, "") || settings.IMSI(to.User).Validate() != nil {
		return given
	}
	imsi := cmp.Or(string(s.SS.IMSI()), to.User)
	impi = imsi + "@" + to.Host
	return registrant{home: to.Host, impu: "sip:" + impi, impis: []string{impi}, imsi: imsi}
}

func (r registrant) addTo(f template.Facts) template.Facts {
	f = f.
		Set(defaults.HomeDomain, r.home).
		Set(defaults.HomeURI, "sip:"+r.home).
		Set(defaults.IMPU, r.impu).
		Set(defaults.IMPI, r.impis...)
	if r.imsi == "" {
		return f
	}
	return f.With(defaults.DerivedIdentities).Set(defaults.DerivedDomains, homeDomains(r.imsi)...)
}

// homeDomains are those of TS 23.003 13.2, for an MNC of two digits and of three. Only the USIM knows which it has.
func homeDomains(imsi string) []string {
	domain := func(mnc string) string { return fmt.Sprintf("ims.mnc%s.mcc%s.3gppnetwork.org", mnc, imsi[:3]) }
	return slices.Compact([]string{domain("0" + imsi[3:5]), domain(imsi[3:6])})
}
