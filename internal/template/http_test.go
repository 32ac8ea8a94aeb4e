package template

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

func httpSubject(body string) *Subject {
	return &Subject{HTTP: &HTTPRequest{
		Method: "POST", Body: []byte(body),
		URL: &url.URL{Host: "cms.example:80", Path: "/a b", RawQuery: "q=1&q=2"},
		Header: http.Header{
			"Cache-Control": {"no-store , no-cache", "max-age=0"}, "Authorization": {"bearer  a.b.c"},
		},
	}}
}

func credentialsSubject(header string) *Subject {
	m := sipmsg.NewRequest("REGISTER", "sip:example.org", "sip:a@example.org", "sip:a@example.org", 70)
	m.Add("Authorization", header)
	return &Subject{SIP: m}
}

func TestHTTPAndCredentialSelectorsReadWhatTheyWrite(t *testing.T) {
	request := func() *Subject { return httpSubject("scope=a+b%20c&bad=%zz&empty=\r\n") }
	register := func() *Subject { return credentialsSubject(`DIGEST Realm="a, \"b\"", nonce="", nc=00000001`) }
	for _, c := range []struct {
		subject func() *Subject
		field   Selector
		want    []string
	}{
		{request, HTTPMethod, []string{"POST"}},
		{request, HTTPHost, []string{"cms.example"}},
		{request, HTTPPath, []string{"/a b"}},
		{request, HTTPHeader("cache-control").SplitAt(","), []string{"no-store", "no-cache", "max-age=0"}},
		{request, HTTPScheme, []string{"bearer"}},
		{request, HTTPToken, []string{"a.b.c"}},
		{request, HTTPQuery.FormField("q"), []string{"1", "2"}},
		{request, HTTPBody.FormField("scope").SplitAt(" "), []string{"a", "b", "c"}},
		{request, HTTPBody.FormField("empty"), []string{""}},
		{request, HTTPBody.FormField("bad"), nil},
		{register, Credential("realm"), []string{`a, "b"`}},
		{register, Credential("nonce"), []string{""}},
		{register, Credential("opaque"), nil},
	} {
		got, err := c.field.Get(c.subject())
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, %v, want %q", c.field.Field, got, err, c.want)
		}
		s := c.subject()
		testenv.Check(t, SetTo([]string{"new"}, c.field)(s))
		got, err = c.field.Get(s)
		if err != nil || !slices.Equal(got, []string{"new"}) {
			t.Errorf("%s: got %q, %v after it was set", c.field.Field, got, err)
		}
	}
}

func TestFormsAndCredentialsHaveALimit(t *testing.T) {
	_, err := HTTPBody.FormField("a").Get(httpSubject("a=" + strings.Repeat("x", maxForm)))
	testenv.Fails(t, err, "limit")
	_, err = Credentials.Get(credentialsSubject("Digest a=" + strings.Repeat("x", maxCredentials)))
	testenv.Fails(t, err, "limit")
}

func FuzzFormField(f *testing.F) {
	f.Add("a=1&b=%20&a;c", "x y&z")
	f.Fuzz(func(t *testing.T, form, value string) {
		s, field := httpSubject(form), HTTPBody.FormField("a")
		if SetTo([]string{value}, field)(s) != nil {
			return
		}
		got, err := field.Get(s)
		if err == nil && !slices.Equal(got, []string{value}) {
			t.Errorf("got %q, want %q", got, value)
		}
	})
}

func FuzzCredential(f *testing.F) {
	f.Add(`Digest username="a\"b", nc=00000001, qop=auth`)
	f.Fuzz(func(t *testing.T, header string) {
		s := credentialsSubject(header)
		scheme, err := Credentials.Get(s)
		name, nameErr := Credential("username").Get(s)
		if (err == nil) != (nameErr == nil) || len(name) > len(scheme) {
			t.Errorf("got the scheme %q, %v, and the name %q, %v", scheme, err, name, nameErr)
		}
	})
}
