package sipmsg

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

const embeddedSample = "sip:group-a@example.org;x=1?Accept-Contact=*%3B+g.3gpp.mcptt%3brequire&c=text/plain&BODY=a%20b%0D%0A%26"

func TestParseEmbedded(t *testing.T) {
	m, err := ParseEmbedded(embeddedSample)
	if err != nil {
		t.Fatal(err)
	}
	got := []string{m.URI, m.Get("Accept-Contact"), m.Get("Content-Type"), string(m.Body)}
	want := []string{"sip:group-a@example.org;x=1", "*;+g.3gpp.mcptt;require", "text/plain", "a b\r\n&"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, bad := range []string{"sip:a@b?x", "sip:a@b?x=%zz", "sip:a@b?=1", "sip:a@b?x=" + strings.Repeat("y", MaxSize)} {
		if _, err := ParseEmbedded(bad); err == nil {
			t.Errorf("%.20q is taken", bad)
		}
	}
}

func TestCutHeaders(t *testing.T) {
	for uri, want := range map[string][2]string{
		"sip:a@example.org":           {"sip:a@example.org", ""},
		"sip:who?@example.org?x=1":    {"sip:who?@example.org", "x=1"},
		"sip:example.org?to=a@b":      {"sip:example.org", "to=a@b"},
		"sip:a@example.org?x=1?2&y=3": {"sip:a@example.org", "x=1?2&y=3"},
	} {
		if bare, headers := CutHeaders(uri); [2]string{bare, headers} != want {
			t.Errorf("%s: got %q and %q, want %q", uri, bare, headers, want)
		}
	}
}

func TestCutMethod(t *testing.T) {
	for uri, want := range map[string][2]string{
		"sip:a@example.org;gr=1;Method=BYE;lr": {"sip:a@example.org;gr=1;lr", "BYE"},
		"sip:a;method=BYE@example.org":         {"sip:a;method=BYE@example.org", ""},
		"sip:a@example.org?method=BYE":         {"sip:a@example.org?method=BYE", ""},
	} {
		if rest, method := CutMethod(uri); [2]string{rest, method} != want {
			t.Errorf("%s: got %q and %q, want %q", uri, rest, method, want)
		}
	}
}

// The first is the example of RFC 2392 2, with its escape.
func TestNamesContent(t *testing.T) {
	for _, c := range []struct {
		cid, id string
		want    bool
	}{
		{"cid:foo4%25foo1@bar.example", "<foo4%foo1@bar.example>", true},
		{"cid:a@example.org", "cid:a@example.org", true},
		{"cid:a@example.org", "<b@example.org>", false},
		{"sip:a@example.org", "<a@example.org>", false},
		{"cid:", "", false},
	} {
		if got := NamesContent(c.cid, c.id); got != c.want {
			t.Errorf("%q and %q: got %t", c.cid, c.id, got)
		}
	}
}

func FuzzParseEmbedded(f *testing.F) {
	f.Add(embeddedSample)
	f.Fuzz(func(t *testing.T, uri string) {
		CutMethod(uri)
		m, err := ParseEmbedded(uri)
		if err != nil || len(uri) > MaxSize/3 || strings.Contains(m.URI, "?") {
			return
		}
		again, err := ParseEmbedded(m.Embedded())
		if err != nil || again.URI != m.URI || !slices.Equal(again.Headers, m.Headers) || !bytes.Equal(again.Body, m.Body) {
			t.Errorf("%+v comes back as %+v, %v", m, again, err)
		}
	})
}
