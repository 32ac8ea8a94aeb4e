package kms

import (
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// example is that of TS 33.180 D.2.4.
var example = Request{KeyProv, "sip:user@example.org", time.Date(2014, 2, 23, 8, 39, 14, 0, time.UTC)}

func TestPathsAreWrittenAsInTheExamples(t *testing.T) {
	for want, r := range map[string]Request{
		"init":                             {Operation: Init},
		"keyprov":                          {Operation: KeyProv},
		"keyprov/sip%3Auser%40example.org": {Operation: KeyProv, User: example.User},
		"keyprov/tel%3A%2B15555550100":     {Operation: KeyProv, User: "tel:+15555550100"},
		"keyprov/sip%3Auser%40example.org/D6B4323200000000": example,
	} {
		if got := r.Path(); got != "/keymanagement/identity/v1/"+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestParsePath(t *testing.T) {
	secondEra := time.Date(2036, 2, 7, 6, 28, 17, 5e8, time.UTC)
	for path, want := range map[string]Request{
		"init/":    {Operation: Init},
		"keyprov/": {Operation: KeyProv},
		"keyprov/sip%3Auser%40example.org/D6B4323200000000":  example,
		"keyprov/sip%3auser%40example.org/d6b4323200000000/": example,
		"keyprov/sip:user@example.org/D6B4323200000000":      example,
		"keyprov/tel:+15555550100":                           {Operation: KeyProv, User: "tel:+15555550100"},
		"keyprov/a%2Fb%40example.org/0000000180000000":       {KeyProv, "a/b@example.org", secondEra},
	} {
		if got, err := ParsePath(Root + path); err != nil || got != want {
			t.Errorf("%s: got %+v, %v", path, got, err)
		}
	}
	for path, want := range map[string]string{
		"certcache":                    "neither init nor keyprov",
		"init/a":                       "nothing may follow",
		"keyprov/%zz":                  "not an escaped URI",
		"keyprov//D6B4323200000000":    "not an escaped URI",
		"keyprov/a/D6B43232":           "16 hex digits",
		"keyprov/a/2014-02-23T08:39":   "16 hex digits",
		"keyprov/a/D6B4323200000000/b": "16 hex digits",
		"keyprov/" + strings.Repeat("a", MaxPathSize): "limit",
	} {
		_, err := ParsePath(Root + path)
		testenv.Fails(t, err, want)
	}
}

func FuzzParsePath(f *testing.F) {
	f.Add(example.Path())
	f.Add(Root + "init")
	f.Fuzz(func(t *testing.T, path string) {
		r, err := ParsePath(path)
		if err != nil || len(path) > MaxPathSize/3 {
			return
		}
		again, err := ParsePath(r.Path())
		if err != nil || again.User != r.User || again.Time.Unix() != r.Time.Unix() {
			t.Errorf("%+v comes back as %+v, %v", r, again, err)
		}
	})
}
