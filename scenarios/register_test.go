package scenarios

import (
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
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
func judgingRegisters(t *testing.T, service mc.Service, sets ...string) *session {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: sets})
	testenv.Check(t, err)

	// The tables ask the SS only for the IMSI, so a plain one will do.
	plain, c := *s, clock.NewSkipping(time.Now())
	plain.MCX.Bootstrap, plain.IMS.IPsec = "preshared", false
	rig := &engine.Rig{Settings: s}
	rig.SS, err = ss.Start(ss.Config{Settings: &plain, Clock: c, Record: record.New(c)})
	testenv.Check(t, err)
	t.Cleanup(rig.SS.Close)
	return &session{service: service, startUp: &startUp{}, Attempt: &engine.Attempt{Rig: rig}}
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

// namesOnly fails the test unless err has one mismatch, which begins with want, or none if want is empty.
func namesOnly(t *testing.T, change string, err error, want string) {
	t.Helper()
	if want == "" && err != nil {
		t.Errorf("%q: got %v, want no mismatch", change, err)
	}
	got := fmt.Sprint(err)
	if want != "" && (strings.Count(got, ": got ") != 1 || !strings.HasPrefix(got, want)) {
		t.Errorf("%q: got %v, want only %s", change, err, want)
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

		{"sip:ims.example.org", "sip:example.org", "Request-URI: got"},
		{"org>\nCall-ID", "org>;tag=2\nCall-ID", "To: got"},
		{"Call-ID", "Route: <sip:127.0.0.1;lr>\nCall-ID", "Route: got"},
		{";video", "", "Contact: got no video"},
		{";audio", "", "Contact: got no audio"},
		{"600000", "3600", `expiry: got "3600"`},
		{"600000", "6e5", `expiry: got "6e5"`},
		{";video", ";video;expires=3600", `expiry: got "3600"`},
		{"Expires: 600000\n", "", "expiry: got none"},
		{"ipsec-3gpp", "ipsec-man", "Security-Client: got"},
		{"hmac-sha-1-96", "hmac-md5-96", "Security-Client: got"},
		{"hmac-sha-1-96;ealg=aes-cbc", "null;ealg=aes-gcm", "Security-Client: got"},
		{";ealg=aes-cbc", "", "Security-Client: got"},
		{";ealg", ";prot=ah;ealg", "Security-Client: got"},
		{";ealg", ";mod=tun;ealg", "Security-Client: got"},
		{";spi-s=1002", "", "Security-Client: got"},
		{"Call-ID", "Security-Verify: ipsec-3gpp\nCall-ID", "Security-Verify: got"},
		{"Authorization:", "X-Other:", "Authorization: got none"},
		{`nonce=""`, `nonce="", nonce=""`, "Authorization: got"},
		{`username="user-a`, `username="USER-A`, "Authorization username: got"},
		{`username="user-a@ims.example.org", `, "", "Authorization username: got none"},
		{`realm="ims.`, `realm="`, `Authorization realm: got "example.org", want ims.example.org`},
		{`uri="sip:ims.`, `uri="sip:`, "Authorization uri: got"},
		{`nonce=""`, `NONCE="n"`, `Authorization nonce: got "n"`},
		{`nonce="", `, "", `Authorization nonce: got none, want nonce=""`},
		{`, response=""`, "", "Authorization response: got none"},
	} {
		namesOnly(t, c.new, s.checkFirstRegister(registerWith(t, initialRegister, c.old, c.new)), c.want)
	}
}

func TestRowsOfTheRegisterThatAnswers(t *testing.T) {
	s := judgingRegisters(t, mc.MCVideo)
	s.startUp.progress = []ss.Progress{registerWith(t, initialRegister)}
	for _, c := range []struct{ old, new, want string }{
		{"CSeq: 2", "CSeq: 002", ""},
		{"algorithm=AKAv1-MD5, qop=auth, nc", `ALGORITHM=akav1-md5, Qop="AUTH", NC`, ""},
		{"CSeq: 2", "CSeq: 3", "CSeq: got 3, want 2"},
		{"Authorization:", "X-Other:", "Authorization: got none"},
		{`realm="ims.`, `realm="`, "Authorization realm: got"},
		{`realm="ims.example.org", `, "", "Authorization realm: got none"},
		{"AKAv1-MD5", "MD5", "Authorization algorithm: got"},
		{"qop=auth", "qop=auth-int", "Authorization qop: got"},
		{"00000001", "00000002", "Authorization nc: got 2"},
		{`, cnonce="c"`, "", "Authorization cnonce: got none"},
		{`, opaque="o"`, "", "Authorization opaque: got none"},
	} {
		namesOnly(t, c.new, s.checkRegister(registerWith(t, answeringRegister, c.old, c.new)), c.want)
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
		{"", "mnc001", "mnc01", "home domain: got"},
		{"", "mnc001", "mnc010", "home domain: got"},
		{"", "mcc001", "mcc002", "home domain: got"},
		{"", "ims.mnc", "mnc", "home domain: got"},
		{"", "From: <sip:0010123", "From: <sip:0010199", "From: got"},
		{"", `username="0010123`, `username="0010199`, "Authorization username: got"},
		{"", `001.3gppnetwork.org", realm`, `002.3gppnetwork.org", realm`, "Authorization username: got"},
		{"", `realm="ims.mnc001`, `realm="ims.mnc012`, "Authorization realm: got"},
		{"", "sip:" + home, "sip:ims.example.org", "Request-URI: got"},
	} {
		s := judgingRegisters(t, mc.MCVideo, strings.Fields(c.set)...)
		namesOnly(t, c.new, s.checkFirstRegister(registerWith(t, temporary, c.old, c.new)), c.want)
	}

	s := judgingRegisters(t, mc.MCVideo, "usim.imsi=001019999999999")
	testenv.Fails(t, s.checkFirstRegister(registerWith(t, temporary)), "To: got", "want sip:001019999999999@"+home)

	s = judgingRegisters(t, mc.MCVideo)
	notAnIMSI := registerWith(t, temporary, imsi, "12")
	testenv.Fails(t, s.checkFirstRegister(notAnIMSI), "To: got", "want sip:user-a@ims.example.org")

	s.startUp.progress = []ss.Progress{registerWith(t, temporary)}
	namesOnly(t, "another identity", s.checkRegister(registerWith(t, answeringRegister)), "From: got")
}

func TestAnISIMMayHoldAnyIdentityInA3GPPDomain(t *testing.T) {
	const home = "ims.mnc001.mcc001.3gppnetwork.org"
	for _, user := range []string{"user-a", "99900000000001"} {
		s := judgingRegisters(t, mc.MCVideo, "ims.domain="+home, "identities.impu=sip:"+user+"@"+home)
		register := registerWith(t, initialRegister, "user-a", user, "ims.example.org", home)
		testenv.Check(t, s.checkFirstRegister(register))
	}
}

func TestTheDomainOfAnotherPLMNFailsTheTable(t *testing.T) {
	data, err := os.ReadFile("testdata/register-domain-of-another-plmn.sip")
	testenv.Check(t, err)
	s := judgingRegisters(t, mc.MCPTT, "ims.domain=ims.mnc001.mcc001.3gppnetwork.org")
	err = s.checkRegister(registerWith(t, strings.ReplaceAll(string(data), "\r", "")))
	namesOnly(t, "the file", err, `home domain: got "ims.mnc002.mcc999.3gppnetwork.org", `+
		"want ims.mnc001.mcc001.3gppnetwork.org or ims.mnc010.mcc001.3gppnetwork.org")
	testenv.Fails(t, err, "IMSI 001010000000001", "5.5.2.13")
}
