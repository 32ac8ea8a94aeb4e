package sipmsg

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func crlf(text string) []byte { return []byte(strings.ReplaceAll(text, "\n", "\r\n")) }

// odd takes the liberties of RFC 4475 3.1.1.1.
const odd = `MESSAGE sip:psi@example.org SIP/2.0
v : SIP  /   2.0
 /UDP   [2001:db8::1] : 5062 ; BRANCH = z9hG4bK1 , SIP/2.0/TCP b.example.org
TO :
 sip:psi@example.org
f: "A \"; <b>, c" <sip:%61@EXAMPLE.org;user=ip> ; tag = 1
i: 1
cseq: 0009
  MESSAGE
a: *;+G.3GPP.ICSI-REF="urn%3aa, urn%3Ab";require, *;x="p;q"
c: Multipart/Mixed; boundary="a b:c"

preamble
--a b:c
content-type: Application/X; charset=utf-8

one
--a b:c
Content-Transfer-Encoding: base64

dHdv
--a b:c--
`

func TestLegalOddities(t *testing.T) {
	m, err := Parse(crlf(odd))
	testenv.Check(t, err)
	via, _ := m.TopVia()
	cseq, _, _ := m.CSeq()
	accept := m.Values("Accept-Contact")
	parts, err := m.Parts()
	testenv.Check(t, err)
	for name, holds := range map[string]bool{
		"Via":            via.Transport == "UDP" && via.Host == "[2001:db8::1]" && via.Port == 5062 && via.Param("branch") == "z9hG4bK1" && len(m.Values("Via")) == 2,
		"From":           SameURI(m.Value("From").URI(), "sip:a@example.org") && m.Value("From").Param("tag") == "1",
		"To":             m.Value("To").URI() == "sip:psi@example.org",
		"CSeq":           cseq == 9,
		"Accept-Contact": len(accept) == 2 && accept[0].Lists("+g.3gpp.icsi-ref", "urn:b") && accept[0].Has("require") && accept[1].Param("x") == "p;q",
		"parts":          len(parts) == 2 && parts[0].Type == "application/x" && string(parts[0].Content) == "one" && string(parts[1].Content) == "two",
	} {
		if !holds {
			t.Errorf("%s was misread: %+v", name, m)
		}
	}
}

func TestInvalidMessages(t *testing.T) {
	for _, c := range [][3]string{
		{"i: 1\n", "", "Call-ID"},
		{"i: 1\n", "i: 1\nCall-ID: 2\n", "has 2"},
		{"0009", "nine", "CSeq"},
		{"  MESSAGE", "  INVITE", "CSeq names"},
		{"MESSAGE sip", "message sip", "CSeq names"},
		{"org SIP/2.0", "org SIP/9.9", "version"},
		{"/UDP ", "", "Via"},
		{"i: 1\n", "i: 1\nl: 9999\n", "shorter than Content-Length"},
	} {
		_, err := Parse(crlf(strings.Replace(odd, c[0], c[1], 1)))
		testenv.Fails(t, err, c[2])
	}
	_, err := Parse([]byte(odd))
	testenv.Fails(t, err, "LF without CR")
}

func TestShortContentLengthIsNamed(t *testing.T) {
	m, err := Parse(crlf(strings.Replace(odd, "i: 1\n", "i: 1\nl: 70\n", 1)))
	testenv.Check(t, err)
	_, err = m.Parts()
	testenv.Fails(t, err, "Content-Length")
}

func TestSameURI(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"SIP:a@Example.ORG;transport=tcp", "sip:a@example.org", true},
		{"sip:A@example.org", "sip:a@example.org", false},
		{"sip:a@example.org:5060", "sip:a@example.org", false},
		{"sip:a@[::1]:5", "sip:b@[::1]:5", false},
		{"", "", false},
	} {
		if SameURI(c.a, c.b) != c.same {
			t.Errorf("%s and %s: want %v", c.a, c.b, c.same)
		}
	}
}

func TestMarshalKeepsTextInItsHeader(t *testing.T) {
	m := NewRequest("MESSAGE", "sip:a@[::1]:5062;transport=tcp", "sip:b@example.org", "sip:a@example.org", 70)
	m.Add("Subject", "x\r\nEvil: 1")
	got := string(m.Marshal())
	if testenv.Contains(t, got, "MESSAGE sip:a@[::1]:5062;transport=tcp SIP/2.0\r\n", "Content-Length: 0\r\n"); strings.Contains(got, "\nEvil") {
		t.Errorf("a header was injected:\n%s", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(crlf(odd))
	f.Add(crlf("SIP/2.0 200 OK\nVia: SIP/2.0/UDP h;branch=z9hG4bK\nFrom: <sip:a@h>\nTo: <sip:b@h>\nCall-ID: 1\nCSeq: 1 BYE\nl: 0\n\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if n, err := Length(data); err == nil && n > MaxSize {
			t.Errorf("Length is %d", n)
		}
		m, err := Parse(data)
		if err != nil || !m.IsRequest() || len(data) > MaxSize/2 {
			return
		}
		for _, contact := range m.Values("Contact") {
			_, _ = ParseURI(contact.URI())
		}
		if _, err := Parse(m.Response(200, "OK").Marshal()); err != nil {
			t.Errorf("the response is invalid: %v", err)
		}
	})
}

const plainBody = "--b\r\nContent-Type: a/b+xml\r\nContent-ID: <1@h>\r\n\r\n<a/>\r\n\r\n--b\r\nContent-Type: c/d\r\n\r\n\r\n--b--\r\n"

func TestTheUsualBodyIsCutInPlace(t *testing.T) {
	if got := fmt.Sprintf("%q", plainParts([]byte(plainBody), "b")); got != `[{"a/b+xml" "<1@h>" "<a/>\r\n" ""} {"c/d" "" "" ""}]` {
		t.Error(got)
	}
}

func FuzzParts(f *testing.F) {
	m, _ := Parse(crlf(odd))
	f.Add(m.Get("Content-Type"), m.Body)
	f.Add("multipart/mixed;boundary=b", []byte(plainBody))
	f.Fuzz(func(t *testing.T, contentType string, body []byte) {
		_, boundary, _ := strings.Cut(contentType, "=")
		if plain := plainParts(body, boundary); plain != nil {
			if want, err := anyParts(body, boundary); fmt.Sprintf("%q", plain) != fmt.Sprintf("%q", want) {
				t.Errorf("cut in place it is %q, and else %q, %v", plain, want, err)
			}
		}
		parts, err := (&Message{Headers: []Header{{"c", contentType}}, Body: body}).Parts()
		if err != nil || len(parts) == 0 {
			return
		}
		var again Message
		again.SetParts(parts...)
		back, err := again.Parts()
		if err != nil || len(back) != len(parts) || !bytes.Equal(back[0].Content, parts[0].Content) {
			t.Errorf("%q comes back as %q, %v", parts, back, err)
		}
	})
}
