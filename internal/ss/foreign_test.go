package ss

import (
	"encoding/base64"
	"reflect"
	"testing"

	"github.com/icholy/digest"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

const (
	imsi = "001010000000001"
	home = "ims.mnc001.mcc001.3gppnetwork.org"
)

// startWithAKA has the identities of the inputs that register with AKA.
func startWithAKA(t *testing.T, sets ...string) *network {
	return start(t, append([]string{
		"ims.auth=aka", "ims.domain=" + home, "identities.impu=sip:user-a@" + home, "identities.impi=user-a@" + home,
	}, sets...)...)
}

// opening is a REGISTER of the MCX client that has no answer yet.
func (f field) opening() *sipmsg.Message {
	m := f.input("register-res-64-bits")
	m.Remove("Security-Verify")
	m.Set("CSeq", "700000001 REGISTER")
	m.Set("Authorization", `Digest username="user-a@`+home+`",realm="`+home+`",nonce="",uri="sip:`+home+`",response=""`)
	return m
}

// answer gives m the credentials that answer a 401 with so many octets of RES, and sends it to the protected port.
func (f field) answer(m, unauthorized *sipmsg.Message, octets, want int, change func(*digest.Challenge)) {
	n := f.network
	n.t.Helper()
	challenge, err := digest.ParseChallenge(unauthorized.Get("WWW-Authenticate"))
	testenv.Check(n.t, err)
	nonce, err := base64.StdEncoding.DecodeString(challenge.Nonce)
	testenv.Check(n.t, err)
	vector, _, err := n.card().Authenticate([16]byte(nonce), [16]byte(nonce[16:]))
	testenv.Check(n.t, err)
	given, err := sipmsg.ParseCredentials(m.Get("Authorization"))
	testenv.Check(n.t, err)
	if challenge.Algorithm = "MD5"; change != nil {
		change(challenge)
	}
	answer, err := digest.Digest(challenge, digest.Options{
		Method: "REGISTER", URI: m.URI, Username: given.Username, Password: string(vector.RES[:octets]),
	})
	testenv.Check(n.t, err)
	answer.Algorithm = "AKAv1-MD5"
	m.Set("Authorization", answer.String())
	m.Set("CSeq", "700000002 REGISTER")
	m.Set("Security-Verify", unauthorized.Get("Security-Server"))
	f.exchangeAt(n.protected.Addr(), m, want)
}

func (f field) registerWithAKA() Binding {
	f.network.t.Helper()
	f.answer(f.input("register-res-64-bits"), f.exchange(f.opening(), 401), 8, 200, nil)
	b, _ := f.network.Binding(f.impu)
	return b
}

func TestRESMayHaveAnyLegalLength(t *testing.T) { // TS 34.108 8.1.2.1
	for octets, want := range map[int]int{3: 403, 4: 200, 5: 200, 8: 200, 16: 200} {
		f := startWithAKA(t).field("127.0.0.1")
		f.answer(f.input("register-res-64-bits"), f.exchange(f.opening(), 401), octets, want, nil)
	}
}

func TestAnotherRealmIsNamed(t *testing.T) {
	n := startWithAKA(t)
	f := n.field("127.0.0.1")
	otherRealm := func(c *digest.Challenge) { c.Realm = "other.example.org" }
	f.answer(f.input("register-res-64-bits"), f.exchange(f.opening(), 401), 8, 403, otherRealm)
	testenv.Contains(t, n.LastRefusal(), "realm", "other.example.org", home)
}

func TestANewCallIDIsARefresh(t *testing.T) {
	n := start(t)
	f := n.field("127.0.0.1")
	f.exchange(f.input("register-new-call-id", "ca65269d", "earlier"), 200)
	dialog := f.subscribe(f.affiliationSubscribe())
	before, _ := n.Binding(userA)

	f.exchange(f.input("register-new-call-id"), 200)
	n.lastServed(Upkeep, "refreshes its registration")
	f.exchange(resubscribe(dialog, "presence", "4294967295"), 200)
	if after, _ := n.Binding(userA); !after.Since.Equal(before.Since) || !after.Expires.After(before.Expires) {
		t.Errorf("%+v became %+v", before, after)
	}
}

func TestAnotherPhoneIsRefusedAndNoted(t *testing.T) {
	n := startWithAKA(t, "usim.imsi="+imsi)
	handset, other := n.field("127.0.0.1"), n.field("127.0.0.2")
	unauthorized := handset.exchange(handset.opening(), 401)
	other.exchange(other.input("register-another-phone"), 403)
	n.lastServed(Foreign, "REGISTER", "127.0.0.2", "001010000000002")
	handset.answer(handset.input("register-res-64-bits"), unauthorized, 8, 200, nil)
}

// Without an IMSI, another phone looks like the handset's VoLTE stack. Its USIM then rejects the challenge.
func TestAnotherPhoneTakesNothingWhereTheIMSIIsUnknown(t *testing.T) {
	n := startWithAKA(t)
	handset, other := n.field("127.0.0.1"), n.field("127.0.0.2")
	unauthorized := handset.exchange(handset.opening(), 401)
	other.answer(other.input("register-another-phone"), other.exchange(other.input("register-another-phone"), 401), 0, 403, nil)
	n.lastServed(Foreign, "REGISTER", "127.0.0.2")
	handset.answer(handset.input("register-res-64-bits"), unauthorized, 8, 200, nil)
}

func TestTheVoLTEStackRegistersBesideTheClient(t *testing.T) {
	for _, host := range []string{"127.0.0.2", "127.0.0.1"} { // a second PDN, or the same
		n := startWithAKA(t, "usim.imsi="+imsi)
		client, volte := n.field("127.0.0.1"), n.field(host)
		register := func() *sipmsg.Message { return volte.input("register-volte-second-pdn") }

		forClient := client.exchange(client.opening(), 401)
		forVoLTE := volte.exchange(register(), 401)
		client.answer(client.input("register-res-64-bits"), forClient, 8, 200, nil)
		before, _ := n.Binding(client.impu)
		volte.answer(register(), forVoLTE, 8, 200, nil)
		n.lastServed(Foreign, "not the MCX client has registered")

		leave := func() *sipmsg.Message { return volte.input("register-volte-second-pdn", "600000", "0") }
		volte.answer(leave(), volte.exchange(leave(), 401), 8, 200, nil)
		if after, _ := n.Binding(client.impu); !reflect.DeepEqual(after, before) || n.registrations != 1 || len(n.arrivals) > 0 {
			t.Errorf("from %s: the client's binding went from %+v to %+v", host, before, after)
		}
	}
}

func TestAStackThatStartsItsMCXClientLateBecomesTheClients(t *testing.T) {
	n := start(t)
	f := n.field("127.0.0.1")
	f.exchange(f.input("register-new-call-id", "icsi.mcvideo", "icsi.mmtel", "3gpp.mcvideo", "3gpp.smsip"), 200)
	if _, registered := n.Binding(userA); registered {
		t.Error("a stack for telephony is taken for the client")
	}
	testenv.Contains(t, n.LastRefusal(), "no feature tag of MCPTT or MCVideo")
	f.exchange(f.input("register-new-call-id"), 200)
	if b, _ := n.Binding(userA); len(b.Services()) != 1 || n.registrations == 0 {
		t.Errorf("got %+v after %d registrations", b, n.registrations)
	}
}

func TestVoicemailAndSMSAreRefusedAndNoted(t *testing.T) {
	n := startWithAKA(t)
	f := n.field("127.0.0.1")
	f.registerWithAKA()
	testenv.Contains(t, f.exchangeAt(n.protected.Addr(), f.input("subscribe-voicemail"), 489).Get("Allow-Events"), "reg")
	n.lastServed(Foreign, "SUBSCRIBE", "message-summary")

	sms := sipmsg.NewRequest("MESSAGE", "sip:smsc@example.org", f.impu, "sip:smsc@example.org", 70)
	sms.SetBody(sipmsg.Part{Type: "application/vnd.3gpp.sms", Content: []byte{0, 1}})
	f.exchangeAt(n.protected.Addr(), sms, 415)
	n.lastServed(Foreign, "MESSAGE")
}

func TestDoubangosSecurityVerifyIsTaken(t *testing.T) {
	f := startWithAKA(t).field("127.0.0.1")
	got := f.input("security-verify-q0.900").Values("Security-Verify")
	if sent := f.input("security-verify-q0.900", "q=0.900", "q=0.9", "q=0.700", "q=0.7").Values("Security-Verify"); !SameMechanisms(sent, got) {
		t.Errorf("%v is not taken for %v", got, sent)
	}
	if other := f.input("security-verify-q0.900", "q=0.900", "q=0.901").Values("Security-Verify"); SameMechanisms(other, got) {
		t.Errorf("%v is taken for %v", got, other)
	}
}
