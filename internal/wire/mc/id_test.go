package mc

import (
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

var idPairs = []struct {
	a, b string
	same bool
}{
	{"sip:a@example.org", "SIP:%61@EXAMPLE.org;transport=tcp", true},
	{"sip:a@example.org", "sip:A@example.org", false},
	{"sip:a@example.org", "sips:a@example.org", false},
	{"sip:a@example.org", "sip:a@example.org:5060", false},
	{"sip:a@example.org", "a@example.org", false},
	{"user-A@example.org", "user-%41@Example.ORG", true},
	{"user-A@example.org", "user-a@example.org", false},
	{"a@example.org:5060", "a@EXAMPLE.org:5060", true},
	{"a@[2001:db8::1]", "a@[2001:DB8::1]", true},
	{"alice", "alice", true},
	{"alice", "Alice", false},
	{"tel:+1-555-555.0100", "TEL:+1(555)5550100", true},
	{"tel:+15555550100", "tel:%2B15555550100", true},
	{"tel:+15555550100", "tel:15555550100", false},
	{"tel:+15555550100", "tel:+15555550101", false},
	{"tel:+15555550100", "tel:+15555550100;ext=1", false},
	{"tel:+15555550100", "sip:+15555550100@example.org;user=phone", false},
	{"tel:70a2;phone-context=EXAMPLE.org;ext=1-2", "tel:70A2;ext=12;phone-context=example.org", true},
	{"tel:7042;phone-context=+1-555", "tel:7042;phone-context=+1555", true},
	{"tel:7042;phone-context=a.b.example", "tel:7042;phone-context=ab.example", false},
	{"urn:example:a", "URN:example:a", true},
	{"urn:example:a", "urn:example:b", false},
	{"", "", false},
	{"sip:", "sip:", false},
}

func TestSameID(t *testing.T) {
	for _, c := range idPairs {
		if SameID(c.a, c.b) != c.same || SameID(c.b, c.a) != c.same {
			t.Errorf("%q and %q: want %v", c.a, c.b, c.same)
		}
	}
}

func TestWhatIsNoID(t *testing.T) {
	for _, id := range []string{"", "tel:", "tel:alice", "tel:+1%", "sip:a@", "a@", "a b", "<a@example.org>"} {
		testenv.Fails(t, CheckID(id), "is not an ID")
	}
	testenv.Fails(t, CheckID(strings.Repeat("a", MaxIDSize+1)), "limit")
}

func FuzzSameID(f *testing.F) {
	for _, c := range idPairs {
		f.Add(c.a, c.b)
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		if SameID(a, a) != (CheckID(a) == nil) || SameID(a, b) != SameID(b, a) {
			t.Errorf("%q and %q: the comparison is not an equivalence of IDs", a, b)
		}
		bothSIP := strings.HasPrefix(a, "sip:") && strings.HasPrefix(b, "sip:") && len(a+b) <= MaxIDSize
		if bothSIP && SameID(a, b) != sipmsg.SameURI(a, b) {
			t.Errorf("%q and %q compare otherwise as SIP URIs", a, b)
		}
	})
}
