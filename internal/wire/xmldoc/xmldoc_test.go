package xmldoc

import (
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestParseRefuses(t *testing.T) {
	for document, want := range map[string]string{
		"<a><b></a>":                      "closed by",
		"<a/><a/>":                        "2 root elements",
		"":                                "0 root elements",
		"<a/>junk":                        "outside the root",
		`<!DOCTYPE a [<!ENTITY x "y">]>`:  "DTD",
		strings.Repeat("<a>", MaxDepth+1): "nest deeper",
		strings.Repeat(" ", MaxSize+1):    "over the limit",
	} {
		_, err := Parse([]byte(document))
		testenv.Fails(t, err, want)
	}
}

func TestEncodingsAndPrefixes(t *testing.T) {
	for _, document := range []string{
		"\xef\xbb\xbf<a xmlns='n'><b> é </b></a>",
		"<?xml version='1.0' encoding='ISO-8859-1'?><p:a xmlns:p='n'><b>no</b><q:b xmlns:q='n'>\xe9</q:b></p:a>",
		"<a xmlns='n'><b><![CDATA[é]]></b></a>",
	} {
		root, err := ParseRoot([]byte(document), "n", "a")
		testenv.Check(t, err)
		if got := Text(Child(root, "b")); got != "é" {
			t.Errorf("%q: got %q", document, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`<?xml version="1.0"?><p:a xmlns:p="n" x="&lt;"><b>t</b><!-- c --></p:a>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if root, err := Parse(data); err == nil && root == nil {
			t.Error("no root and no error")
		}
	})
}
