package ss

import (
	"encoding/base64"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/icholy/digest"

	"mcxbench/internal/security/aka"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

func mechanisms(lines ...string) []sipmsg.Value {
	var m sipmsg.Message
	for _, line := range lines {
		m.Add("Security-Verify", line)
	}
	return m.Values("Security-Verify")
}

func TestMechanismsAreComparedByMeaning(t *testing.T) {
	const (
		first  = "ipsec-3gpp;q=0.9;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=70000;spi-s=70001;port-c=5062;port-s=5063"
		second = "ipsec-3gpp;q=1;alg=aes-gmac;ealg=null;prot=esp"
		list   = first + ", " + second
	)
	for _, c := range []struct{ old, new, difference string }{
		{"q=0.9", "q=0.900", ""},
		{"q=1", "q=1.000", ""},
		{"q=1", "q=1.", ""},
		{"spi-c=", "spi-c=00000", ""},
		{"port-s=", "port-s = 0", ""},
		{list, strings.ToUpper(list), ""},
		{"aes-cbc", `"aes-cbc"`, ""},
		{"q=0.9;alg=hmac-sha-1-96", "alg=hmac-sha-1-96 ; q=0.9", ""},
		{"q=0.9", "q=0.9;prot=esp;mod=trans", ""},
		{";ealg=null;prot=esp", "", ""},
		{", ", "\n", ""},

		{", " + second, "", "the number of mechanisms is 1, not 2"},
		{list, list + ", " + second, "the number of mechanisms is 3, not 2"},
		{list, second + ", " + first, `mechanism 1 has alg="aes-gmac"`},
		{"ipsec-3gpp;q=1", "ipsec-man;q=1", `mechanism 2 is "ipsec-man"`},
		{"q=0.9", "q=0.09", `has q="0.09", and should have q="0.9"`},
		{"q=0.9", "q=9e-1", `has q="9e-1"`},
		{"q=1;", "", `mechanism 2 has no q, and should have q="1"`},
		{";ealg=aes-cbc", "", `has ealg="null", and should have ealg="aes-cbc"`},
		{"ealg=null", "ealg", `has ealg=""`},
		{"ealg=aes-cbc", "ealg=null;ealg=aes-cbc", `has ealg="null and aes-cbc"`},
		{"prot=esp", "prot=ah", `has prot="ah"`},
		{"q=0.9", "q=0.9;mod=tun", `has mod="tun"`},
		{"q=0.9", "q=0.9;x", `has x="", and should have no x`},
		{"70000", "700000", `has spi-c="700000"`},
		{"70000", "4295037296", `has spi-c="4295037296"`}, // the same in its low 32 bits
		{"5063", "5062", `has port-s="5062"`},
	} {
		testenv.Contains(t, list, c.old)
		got := mechanisms(strings.Split(strings.Replace(list, c.old, c.new, 1), "\n")...)
		if same := c.difference == ""; SameMechanisms(mechanisms(list), got) != same {
			t.Errorf("%q for %q: the lists are the same: got %v, want %v", c.new, c.old, !same, same)
		}
		if c.difference != "" {
			testenv.Fails(t, compareMechanisms(got, mechanisms(list)), c.difference)
		}
	}
}

// negotiator is a client that registers with AKA and sec-agree, without ESP.
type negotiator struct {
	t        *testing.T
	server   *Server
	endpoint *sipstack.Endpoint
	offer    string // its Security-Client
	seq      int
}

// newNegotiator takes offers without their SPIs and ports.
func newNegotiator(t *testing.T, sets string, offers ...string) *negotiator {
	n := &negotiator{t: t, server: start(t, strings.Fields("ims.auth=aka "+sets)...).Server}
	var err error
	n.endpoint, err = sipstack.Listen(sipstack.Config{
		Listen: netip.MustParseAddrPort("127.0.0.1:0"), Clock: n.server.clock, OnRequest: func(*sipstack.Incoming) {},
	})
	testenv.Check(t, err)
	t.Cleanup(n.endpoint.Close)
	ends := fmt.Sprintf(";spi-c=3000000000;spi-s=3000000001;port-c=1;port-s=%d", n.endpoint.Addr().Port())
	n.offer = "ipsec-3gpp;" + strings.Join(offers, ends+", ipsec-3gpp;") + ends
	return n
}

func (n *negotiator) register(to netip.AddrPort, status int, headers ...sipmsg.Header) *sipmsg.Message {
	n.t.Helper()
	n.seq++
	impu := string(n.server.settings.Identities.IMPU)
	m := sipmsg.NewRequest("REGISTER", "sip:ims.example.org", impu, impu, 70)
	m.Set("Call-ID", "negotiation")
	m.Set("CSeq", fmt.Sprint(n.seq, " REGISTER"))
	m.Add("Contact", fmt.Sprintf("<sip:%s>;+g.3gpp.mcptt", n.endpoint.Addr()))
	m.Add("Security-Client", n.offer)
	m.Headers = append(m.Headers, headers...)
	var response *sipmsg.Message
	peer := sipstack.Peer{Transport: sipstack.UDP, Addr: to}
	_, err := n.endpoint.Send(peer, m, func(r sipstack.Response) { response = r.Message })
	testenv.Check(n.t, err)
	testenv.Check(n.t, n.server.clock.Sleep(n.t.Context(), time.Millisecond)) // the clock skips
	if response == nil || response.Status != status {
		n.t.Fatalf("got %v, want %d: %s", response, status, n.server.LastRefusal())
	}
	return response
}

func (n *negotiator) begin(status int) *sipmsg.Message {
	n.t.Helper()
	return n.register(n.server.Addr(), status)
}

// answer sends the right credentials to the protected port, with a Security-Verify line for each of verify.
func (n *negotiator) answer(unauthorized *sipmsg.Message, verify []sipmsg.Value, status int) *sipmsg.Message {
	n.t.Helper()
	challenge, err := digest.ParseChallenge(unauthorized.Get("WWW-Authenticate"))
	testenv.Check(n.t, err)
	nonce, err := base64.StdEncoding.DecodeString(challenge.Nonce)
	testenv.Check(n.t, err)
	s := n.server.settings
	card := aka.Card{K: s.USIM.K, OPc: (*[16]byte)(s.USIM.OPc)}
	vector, _, err := card.Authenticate([16]byte(nonce), [16]byte(nonce[16:]))
	testenv.Check(n.t, err)
	challenge.Algorithm = "MD5"
	answer, err := digest.Digest(challenge, digest.Options{
		Method: "REGISTER", URI: "sip:ims.example.org", Username: s.Identities.IMPI, Password: string(vector.RES),
	})
	testenv.Check(n.t, err)
	answer.Algorithm = "AKAv1-MD5"

	headers := []sipmsg.Header{{Name: "Authorization", Value: answer.String()}}
	for _, v := range verify {
		headers = append(headers, sipmsg.Header{Name: "Security-Verify", Value: v.String()})
	}
	port, err := strconv.ParseUint(unauthorized.Values("Security-Server")[0].Param("port-s"), 10, 16)
	testenv.Check(n.t, err)
	return n.register(netip.AddrPortFrom(n.server.Addr().Addr(), uint16(port)), status, headers...)
}

const (
	gcmOffer  = "alg=null;ealg=aes-gcm"
	gmacOffer = "alg=aes-gmac"
	cbcOffer  = "alg=hmac-sha-1-96;ealg=aes-cbc"
)

func TestTheChoiceOfAlgorithms(t *testing.T) {
	const (
		gcmFirst  = "null/aes-gcm aes-gmac/null"
		gmacFirst = "aes-gmac/null null/aes-gcm"
		withCBC   = "hmac-sha-1-96/aes-cbc hmac-md5-96/aes-cbc"
		inClear   = "hmac-sha-1-96/null hmac-md5-96/null"
	)
	all := []string{gcmOffer, gmacOffer, cbcOffer}
	for name, c := range map[string]struct {
		sets   string
		offers []string
		want   string
	}{
		"only GCM":              {"", []string{gcmOffer}, gcmFirst},
		"only GMAC":             {"", []string{gmacOffer}, gmacFirst},
		"GMAC in full":          {"", []string{"ALG=AES-GMAC;ealg=null;prot=ESP;mod=trans"}, gmacFirst},
		"GMAC and GCM":          {"", []string{gmacOffer, gcmOffer}, gcmFirst},
		"old and new":           {"", all, withCBC},
		"GCM and a bare HMAC":   {"", []string{gcmOffer, "alg=hmac-sha-1-96"}, inClear},
		"CBC only in a tunnel":  {"", []string{cbcOffer + ";mod=UDP-enc-tun", gcmOffer}, gcmFirst},
		"an unknown one first":  {"", []string{"alg=other;ealg=other", cbcOffer}, withCBC},
		"GCM set":               {"ims.encryption=aes-gcm", all, gcmFirst},
		"GCM set by both keys":  {"ims.integrity=null ims.encryption=aes-gcm", all, gcmFirst},
		"GMAC set":              {"ims.integrity=aes-gmac", all, gmacFirst},
		"both set, not offered": {"ims.integrity=aes-gmac ims.encryption=aes-gcm", []string{cbcOffer}, withCBC},
		"null set":              {"ims.encryption=null", []string{cbcOffer, "alg=hmac-md5-96"}, inClear},
		"MD5 set":               {"ims.integrity=hmac-md5-96", all, "hmac-md5-96/aes-cbc hmac-sha-1-96/aes-cbc"},
	} {
		t.Run(name, func(t *testing.T) {
			n := newNegotiator(t, c.sets, c.offers...)
			unauthorized := n.begin(401)
			server := unauthorized.Values("Security-Server")
			var got []string
			for _, v := range server {
				got = append(got, v.Param("alg")+"/"+v.Param("ealg"))
			}
			if strings.Join(got, " ") != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			n.answer(unauthorized, server, 200)
		})
	}
}

func TestOffersThatAnnexHForbidsAreRefused(t *testing.T) {
	for _, offer := range []string{
		"alg=null", "alg=null;ealg=aes-cbc", "ealg=aes-gcm", "alg=hmac-sha-1-96;ealg=aes-gcm",
		"alg=aes-gmac;ealg=aes-gcm", "alg=aes-gmac;ealg=aes-cbc", cbcOffer + ";prot=ah", cbcOffer + ";mod=tun",
	} {
		n := newNegotiator(t, "ims.integrity=null ims.encryption=aes-gcm", offer)
		n.begin(494)
		testenv.Contains(t, n.server.LastRefusal(), offer, "offers no IPsec that the SS has")
	}
}

func TestBadPortsAndSPIsAreNamed(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"port-c=1;", "", "has no port-c"},
		{"port-c=1;", "port-c=65536;", `has port-c="65536"`},
		{"spi-c=3000000000", "spi-c=0", `has spi-c="0"`},
		{"spi-c=3000000000", "spi-c=03000000001", "the same port or SPI twice"},
	} {
		n := newNegotiator(t, "", cbcOffer)
		n.offer = strings.Replace(n.offer, c.old, c.new, 1)
		n.begin(400)
		testenv.Contains(t, n.server.LastRefusal(), c.want)
	}
}

func TestAClientMayRepeatBothListsInItsOwnSpelling(t *testing.T) {
	n := newNegotiator(t, "", cbcOffer)
	unauthorized := n.begin(401)
	verify := unauthorized.Values("Security-Server")
	verify[0], verify[1] = verify[0].With("q", "0.900"), verify[1].With("q", "0.700").With("prot", "esp")
	n.offer = strings.ToUpper(n.offer) + ";mod=trans"
	n.answer(unauthorized, verify, 200)
}

func TestBiddingDownIsRefused(t *testing.T) {
	for _, c := range []struct{ pattern, replacement, want string }{
		{".*", "", "the number of mechanisms is 0"},
		{".*, ", "", "the number of mechanisms is 1"},
		{";ealg=aes-cbc", "", `has ealg="null"`},
		{"q=0.9", "q=0.100", `has q="0.1"`},
	} {
		n := newNegotiator(t, "", cbcOffer)
		unauthorized := n.begin(401)
		weakened := regexp.MustCompile(c.pattern).ReplaceAllString(unauthorized.Get("Security-Server"), c.replacement)
		refused := n.answer(unauthorized, mechanisms(weakened), 494)
		testenv.Contains(t, n.server.LastRefusal(), "its Security-Verify is not", c.want)
		testenv.Contains(t, refused.Get("Security-Server"), unauthorized.Get("Security-Server"))
	}
}

func TestAnOfferThatWasWeakenedOnItsWayIsRefused(t *testing.T) {
	n := newNegotiator(t, "", cbcOffer)
	whole := n.offer
	n.offer = strings.Replace(whole, ";ealg=aes-cbc", "", 1)
	unauthorized := n.begin(401)
	n.offer = whole
	n.answer(unauthorized, unauthorized.Values("Security-Server"), 403)
	testenv.Contains(t, n.server.LastRefusal(), "its Security-Client is not", `has ealg="aes-cbc"`)
}
