package startup

import (
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

const initialRegister = `REGISTER sip:ims.example.org SIP/2.0
Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK1
Max-Forwards: 70
From: <sip:user-a@ims.example.org>;tag=1
To: <sip:user-a@ims.example.org>
Call-ID: 1
CSeq: 1 REGISTER
Contact: <sip:127.0.0.1:5070>;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn:urn-7:3gpp-service.ims.icsi.mcvideo";audio;video
Expires: 600000
Supported: path, timer
Require: sec-agree
Proxy-Require: sec-agree
Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=1001;spi-s=1002;port-c=5072;port-s=5070
Authorization: Digest username="user-a@ims.example.org", realm="ims.example.org", uri="sip:ims.example.org",
 nonce="", response=""

`

var answeringRegister = strings.NewReplacer(
	"CSeq: 1", "CSeq: 2",
	`nonce="", response=""`,
	`nonce="n", response="r", algorithm=AKAv1-MD5, qop=auth, nc=00000001, cnonce="c", opaque="o"`,
).Replace(initialRegister)

// judgingRegisters returns a session on a bench with AKA and without cells.
func judgingRegisters(t *testing.T, service mc.Service, sets ...string) *procedure.Session {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: sets})
	testenv.Check(t, err)

	// The tables ask the SS only for the IMSI, so a plain one will do.
	plain, c := *s, clock.NewSkipping(time.Now())
	plain.MCX.Bootstrap, plain.IMS.IPsec = "preshared", false
	rig := &engine.Rig{Settings: s, Inbox: engine.NewInbox(string(s.Identities.IMPU))}
	rig.SS, err = ss.Start(ss.Config{Settings: &plain, Clock: c, Record: record.New(c)})
	testenv.Check(t, err)
	t.Cleanup(rig.SS.Close)
	return procedure.NewSession(&engine.Attempt{Rig: rig}, service)
}

// registerWith makes the changes, which are pairs of an old and a new text, wherever the old one stands.
func registerWith(t *testing.T, text string, changes ...string) ss.Progress {
	t.Helper()
	for i := 0; i < len(changes); i += 2 {
		testenv.Contains(t, text, changes[i])
		text = strings.ReplaceAll(text, changes[i], changes[i+1])
	}
	m, err := sipmsg.Parse([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
	testenv.Check(t, err)
	source := sipstack.Peer{Transport: sipstack.UDP, Addr: netip.MustParseAddrPort("127.0.0.1:5070")}
	return ss.Progress{Step: ss.FirstRegister, SIP: ss.Arrival{Request: m, Source: source}}
}

// answering makes p the REGISTER that follows the 401 to first.
func answering(first, p ss.Progress) ss.Progress {
	p.Step = ss.Register
	p.SIP.Prior = ss.Prior{Request: first.SIP.Request, Challenged: first.SIP.Request, Nonce: "n", Opaque: "o"}
	return p
}

// brokenRows takes any response for right, since no USIM has made it.
func brokenRows(t *testing.T, s *procedure.Session, p ss.Progress) []template.Result {
	t.Helper()
	m := registerMessage(s, p.Step, p)
	params, _ := sipmsg.DigestParams(p.SIP.Request.Get("Authorization"))
	results, err := template.Match(m.Table, m.Subject, m.Facts.Set(defaults.DigestResponse, params["response"]))
	testenv.Check(t, err)
	return slices.DeleteFunc(results, func(r template.Result) bool { return !r.Broken() })
}

// breaks fails the test unless the broken rows are those of want, which has commas between their fields.
func breaks(t *testing.T, s *procedure.Session, change string, p ss.Progress, want string) {
	t.Helper()
	var fields []string
	for _, r := range brokenRows(t, s, p) {
		fields = append(fields, r.Field)
	}
	got := strings.Join(fields, ", ")
	if got != want {
		t.Errorf("%q: got %q broken, want %q", change, got, want)
	}
}

func TestRowsOfTheFirstRegister(t *testing.T) {
	s := judgingRegisters(t, mc.MCVideo)
	for _, c := range []struct{ old, new, want string }{
		{"Call-ID", "i", ""},
		{"ims.example.org", "IMS.Example.ORG", ""},
		{"REGISTER sip:ims.example.org", "REGISTER sip:ims.example.org;transport=udp", ""},
		{"600000", "0600000", ""},
		{"video\nExpires: 600000", "video;EXPIRES = 00600000", ""},
		{"ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc", "IPSEC-3GPP;ALG=HMAC-SHA-1-96;EALG=AES-CBC", ""},
		{";ealg", ";PROT=ESP;MOD=Trans;ealg", ""},
		{"aes-cbc;spi-c=", "des-ede3-cbc;spi-c=000000", ""},
		{"Security-Client:", "Security-Client: sdes-srtp;mediasec\nSecurity-Client: tls,", ""},
		{"Digest username", "DIGEST USERNAME", ""},
		{`nonce="", response=""`, `Response = "",NONCE="", algorithm=AKAv1-MD5`, ""},

		{"sip:ims.example.org", "sip:example.org", "Request-URI"},
		{"org>\nCall-ID", "org>;tag=2\nCall-ID", "To tag"},
		{"Call-ID", "Route: <sip:127.0.0.1;lr>\nCall-ID", "Route"},
		{";video", "", "Contact video"},
		{";audio", "", "Contact audio"},
		{"600000", "3600", "expiry"},
		{"600000", "6e5", "expiry"},
		{";video", ";video;expires=3600", "expiry"},
		{"Expires: 600000\n", "", "expiry"},
		{"ipsec-3gpp", "ipsec-man", "Security-Client"},
		{"hmac-sha-1-96", "hmac-md5-96", "Security-Client"},
		{"hmac-sha-1-96;ealg=aes-cbc", "null;ealg=aes-gcm", "Security-Client"},
		{";ealg=aes-cbc", "", "Security-Client"},
		{";ealg", ";prot=ah;ealg", "Security-Client"},
		{";ealg", ";mod=tun;ealg", "Security-Client"},
		{";spi-s=1002", "", "Security-Client"},
		{"Call-ID", "Security-Verify: ipsec-3gpp\nCall-ID", "Security-Verify"},
		{"Authorization:", "X-Other:", "Authorization"},
		{`nonce=""`, `nonce="", nonce=""`, "Authorization"},
		{`username="user-a`, `username="USER-A`, "Authorization username"},
		{`username="user-a@ims.example.org", `, "", "Authorization username"},
		{`realm="ims.`, `realm="`, "Authorization realm"},
		{`uri="sip:ims.`, `uri="sip:`, "Authorization uri"},
		{`nonce=""`, `NONCE="n"`, "Authorization nonce"},
		{`nonce="", `, "", "Authorization nonce"},
		{`, response=""`, "", "Authorization response"},
	} {
		breaks(t, s, c.new, registerWith(t, initialRegister, c.old, c.new), c.want)
	}
}

func TestRowsOfTheRegisterThatAnswers(t *testing.T) {
	s := judgingRegisters(t, mc.MCVideo)
	first := registerWith(t, initialRegister)
	for _, c := range []struct{ old, new, want string }{
		{"CSeq: 2", "CSeq: 002", ""},
		{"algorithm=AKAv1-MD5, qop=auth, nc", `ALGORITHM=akav1-md5, Qop="AUTH", NC`, ""},
		{"CSeq: 2", "CSeq: 3", "CSeq"},
		{"Authorization:", "X-Other:", "Authorization"},
		{`realm="ims.`, `realm="`, "Authorization realm"},
		{`realm="ims.example.org", `, "", "Authorization realm"},
		{"AKAv1-MD5", "MD5", "Authorization algorithm"},
		{"qop=auth", "qop=auth-int", "Authorization qop"},
		{"00000001", "00000002", "Authorization nc"},
		{`, cnonce="c"`, "", "Authorization cnonce"},
		{`, opaque="o"`, "", "Authorization opaque"},
	} {
		breaks(t, s, c.new, answering(first, registerWith(t, answeringRegister, c.old, c.new)), c.want)
	}
}

func TestTemporaryIdentities(t *testing.T) {
	const imsi, home = "001012345678901", "ims.mnc001.mcc001.3gppnetwork.org"
	temporary := strings.NewReplacer("user-a", imsi, "ims.example.org", home).Replace(initialRegister)
	for _, c := range []struct{ set, old, new, want string }{
		{"usim.imsi=" + imsi, home, home, ""},
		{"", home, strings.ToUpper(home), ""},
		{"", "mnc001", "mnc012", ""},
		{"identities.impu=sip:" + imsi + "@" + home, home, home, ""},
		{"", "mnc001", "mnc01", "home domain"},
		{"", "mnc001", "mnc010", "home domain"},
		{"", "mcc001", "mcc002", "home domain"},
		{"", "ims.mnc", "mnc", "home domain"},
		{"", "From: <sip:0010123", "From: <sip:0010199", "From URI"},
		{"", `username="0010123`, `username="0010199`, "Authorization username"},
		{"", `001.3gppnetwork.org", realm`, `002.3gppnetwork.org", realm`, "Authorization username"},
		{"", `realm="ims.mnc001`, `realm="ims.mnc012`, "Authorization realm"},
		{"", "sip:" + home, "sip:ims.example.org", "Request-URI"},
	} {
		s := judgingRegisters(t, mc.MCVideo, strings.Fields(c.set)...)
		breaks(t, s, c.new, registerWith(t, temporary, c.old, c.new), c.want)
	}

	s := judgingRegisters(t, mc.MCVideo, "usim.imsi=001019999999999")
	breaks(t, s, "another IMSI", registerWith(t, temporary), "From URI, To URI, Authorization username")

	s = judgingRegisters(t, mc.MCVideo)
	const identities = "Request-URI, From URI, To URI, Authorization username"
	breaks(t, s, "no IMSI", registerWith(t, temporary, imsi, "12"), identities+", Authorization realm")

	changed := answering(registerWith(t, temporary), registerWith(t, answeringRegister))
	breaks(t, s, "another identity", changed, strings.Replace(identities, ",", ", home domain,", 1))
}

func TestAnISIMMayHoldAnyIdentityInA3GPPDomain(t *testing.T) {
	const home = "ims.mnc001.mcc001.3gppnetwork.org"
	for _, user := range []string{"user-a", "99900000000001"} {
		s := judgingRegisters(t, mc.MCVideo, "ims.domain="+home, "identities.impu=sip:"+user+"@"+home)
		register := registerWith(t, initialRegister, "user-a", user, "ims.example.org", home)
		breaks(t, s, user, register, "")
	}
}

func TestTheDomainOfAnotherPLMNFailsTheTable(t *testing.T) {
	data, err := os.ReadFile("testdata/register-domain-of-another-plmn.sip")
	testenv.Check(t, err)
	s := judgingRegisters(t, mc.MCPTT, "ims.domain=ims.mnc001.mcc001.3gppnetwork.org")
	p := registerWith(t, strings.ReplaceAll(string(data), "\r", ""))
	p.Step = ss.Register
	breaks(t, s, "the file", p, "home domain")
	for _, row := range brokenRows(t, s, p) {
		testenv.Contains(t, row.Got, "ims.mnc002.mcc999.3gppnetwork.org")
		testenv.Contains(t, row.Want, "ims.mnc001.mcc001.3gppnetwork.org or ims.mnc010.mcc001.3gppnetwork.org")
		testenv.Contains(t, row.Clause, "5.5.2.13")
	}
}
