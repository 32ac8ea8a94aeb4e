package template

import (
	"slices"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

const sampleRequest = "INVITE sip:b@example.org SIP/2.0\r\n" +
	"v: SIP/2.0/udp [2001:DB8::1]:5062;branch=z9hG4bK1, SIP/2.0/TCP proxy.example\r\n" +
	"From: <sip:a@example.org>;tag=1\r\nTo: <sip:b@example.org>\r\nCall-ID: Ab\r\nCSeq: 7  INVITE\r\n" +
	`Contact: <sip:a@ue.example:5064>;+g.x="one,t%77o";+g.x="three"` + "\r\n" +
	"Content-Type: application/sdp\r\n\r\nv=0\r\n"

var sipSelectorSamples = []struct {
	selector  Selector
	got, next string
}{
	{CallID, "Ab", "c"},
	{CSeqNumber, "7", "8"},
	{CSeqMethod, "INVITE", "BYE"},
	{ViaTransport, "UDP", "TCP"},
	{ViaHost, "[2001:db8::1]", "ue.example"},
	{ViaPort, "5062", "5070"},
	{ViaSentBy, "[2001:db8::1]:5062", "ue.example:1"},
	{ViaBranch, "z9hG4bK1", "2"},
	{Header("Via").Further("further Via"), "SIP/2.0/TCP proxy.example", "SIP/2.0/UDP other.example"},
	{Header("Contact").Host(), "ue.example", "192.0.2.1"},
	{Header("Contact").Port(), "5064", "5070"},
	{ContentType, "application/sdp", "multipart/mixed"},
	{AllParts, "1", "0"},
	{PartCount("SDP parts", sipmsg.Part{Type: "application/sdp"}), "1", "2"},
	{PartCount("text parts", sipmsg.Part{Type: "text/plain", Content: []byte("x")}), "0", "1"},
}

func TestSIPSelectorsReadWhatTheyWrite(t *testing.T) {
	for _, c := range sipSelectorSamples {
		m, err := sipmsg.Parse([]byte(sampleRequest))
		testenv.Check(t, err)
		s := &Subject{SIP: m}
		before, err := c.selector.Get(s)
		testenv.Check(t, err)
		testenv.Check(t, SetTo([]string{c.next}, c.selector)(s))
		after, err := c.selector.Get(s)
		testenv.Check(t, err)
		if !slices.Equal(before, []string{c.got}) || !slices.Equal(after, []string{c.next}) {
			t.Errorf("%s: got %q and then %q, want %q and then %q", c.selector.Field, before, after, c.got, c.next)
		}
	}
}

func TestAFeatureTagListsEachOfItsValues(t *testing.T) {
	m, err := sipmsg.Parse([]byte(sampleRequest))
	testenv.Check(t, err)
	feature := Header("Contact").Feature("+g.x")
	got, err := feature.Get(&Subject{SIP: m})
	testenv.Check(t, err)
	for value, want := range map[string]bool{"one": true, "two": true, "three": true, "four": false} {
		if feature.Same(got[0], value) != want {
			t.Errorf("%q lists %s: want %t", got, value, want)
		}
	}
}

func TestHopsAreComparedByMeaning(t *testing.T) {
	for _, c := range []struct {
		got, want string
		same      bool
	}{
		{"<sip:[2001:DB8:0::1];LR>", "<sip:[2001:db8::1]:5060;lr>", true},
		{"x <sip:P.example;transport=tcp;lr>", "<sip:p.example;lr>", true},
		{"<sip:p.example:5060;lr>", "<sip:p.example;lr>", false},
		{"<sip:p.example>", "<sip:p.example;lr>", false},
		{"<sip:orig@p.example;lr>", "<sip:p.example;lr>", false},
		{"<tel:1>", "<tel:1>", false},
	} {
		if sameHop(c.got, c.want) != c.same {
			t.Errorf("%s and %s: want %t", c.got, c.want, c.same)
		}
	}
}

// FuzzSIPSelectors needs no limit of its own, since sipmsg.Parse has one.
func FuzzSIPSelectors(f *testing.F) {
	f.Add([]byte(sampleRequest))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := sipmsg.Parse(data)
		if err != nil {
			return
		}
		before := string(m.Marshal())
		for _, c := range sipSelectorSamples {
			_, _ = c.selector.Get(&Subject{SIP: m})
		}
		if string(m.Marshal()) != before {
			t.Error("reading has changed the message")
		}
	})
}
