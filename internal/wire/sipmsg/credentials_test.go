package sipmsg

import (
	"maps"
	"strings"
	"testing"

	"github.com/icholy/digest"

	"mcxbench/internal/testenv"
)

const plainCredentials = `Digest username="a@example.org", realm="example.org", nonce="bm9uY2U=", ` +
	`uri="sip:example.org", response="0aF1", algorithm=AKAv1-MD5, cnonce="c, d", opaque="O", qop=auth, nc=0000001a`

func TestCredentialsInEverySpelling(t *testing.T) {
	want := digest.Credentials{
		Username: "a@example.org", Realm: "example.org", Nonce: "bm9uY2U=", URI: "sip:example.org", Response: "0aF1",
		Algorithm: "AKAv1-MD5", Cnonce: "c, d", Opaque: "O", QOP: "auth", Nc: 26,
	}
	for name, changes := range map[string][]string{
		"plain":             nil,
		"upper case":        {"Digest", "DIGEST", "username", "USERNAME", "nonce", "Nonce", "qop", "QOP", "nc=", "NC="},
		"no spaces":         {`", `, `",`},
		"tabs and spaces":   {"Digest ", "Digest\t ", "realm=", "realm\t= ", "auth, ", "auth\t,\t"},
		"quoted tokens":     {"=auth", `="auth"`, "=AKAv1-MD5", `="AKAv1-MD5"`},
		"a quoted pair":     {`"O"`, `"\O"`},
		"other parameters":  {"qop=", `x_vendor.id=1.0, integrity-protected="no", qop=`},
		"a name in a value": {"qop=", `note="\", nonce=\"x", qop=`},
	} {
		got, err := ParseCredentials(strings.NewReplacer(changes...).Replace(plainCredentials))
		if err != nil || *got != want {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAnEmptyParameterIsNotAnAbsentOne(t *testing.T) {
	got, err := DigestParams(`Digest NONCE="", Auts="AA=="`)
	testenv.Check(t, err)
	if want := map[string]string{"nonce": "", "auts": "AA=="}; !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBadCredentials(t *testing.T) {
	for header, want := range map[string]string{
		``:                            "do not begin with Digest",
		`Basic YTpi`:                  "do not begin with Digest",
		`Digestnonce="a"`:             "do not begin with Digest",
		`Digest nonce`:                `"nonce" where a name and its value`,
		`Digest nonce=, qop=auth`:     "where a name and its value",
		`Digest nonce="a`:             "where a name and its value",
		`Digest nonce="a",`:           "where a name and its value",
		`Digest nonce="a" qop=auth`:   `"qop=auth" where a comma`,
		`Digest nonce="a", NONCE="b"`: "nonce twice",
		`Digest nc=-1`:                "not a count",
		`Digest nc=ffffffff`:          "not a count",
	} {
		_, err := ParseCredentials(header)
		testenv.Fails(t, err, want)
	}
}

// FuzzParseCredentials wants the same credentials again after their parameters are written in another spelling.
func FuzzParseCredentials(f *testing.F) {
	f.Add(plainCredentials)
	f.Add(`digest NONCE = "\"\\" ,userhash=TRUE`)
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, header string) {
		want, err := ParseCredentials(header)
		if err != nil {
			return
		}
		params, err := DigestParams(header)
		testenv.Check(t, err)
		var written []string
		for name, value := range params {
			written = append(written, strings.ToUpper(name)+` = "`+escape.Replace(value)+`"`)
		}
		got, err := ParseCredentials("DIGEST " + strings.Join(written, ","))
		if err != nil || *got != *want || got.Nc < 0 {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	})
}
