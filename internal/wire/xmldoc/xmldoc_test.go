package xmldoc

import (
	"fmt"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"mcxbench/internal/testenv"
)

func TestParseRefuses(t *testing.T) {
	for document, want := range map[string]string{
		"<a><b></a>":                      "closed by",
		`<a><b c="1" c="2"/></a>`:         "b has the attribute c twice",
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

var plainDocuments = []string{
	"<?xml version=\"1.0\"?><!-- TS 36.579-1 -->\n<!---->\n<a/>",
	"<a/>",
	"<?xml version=\"1.0\" encoding='utf-8' standalone=\"no\" ?>\r\n<p:a xmlns:p='n'\r\n x=\"1\" p:x=''>\r\n <b-1 >it's\r\"t\"</b-1 ><c />u</p:a>\n",
	strings.Repeat("<a>", MaxDepth) + strings.Repeat("</a>", MaxDepth),
}

func TestCommonDocumentsArePlain(t *testing.T) {
	for _, document := range plainDocuments {
		if parsePlain(document) == nil {
			t.Errorf("%q is not", document)
		}
	}
}

// tree spells out every token, which Marshal would join or escape.
func tree(e *etree.Element) string {
	text := fmt.Sprintf("(%q %q", e.Space, e.Tag)
	for _, a := range e.Attr {
		text += fmt.Sprintf(" %q %q=%q", a.Space, a.Key, a.Value)
	}
	for _, token := range e.Child {
		switch t := token.(type) {
		case *etree.Element:
			text += tree(t)
		case *etree.CharData:
			text += fmt.Sprintf(" %q %v", t.Data, t.IsWhitespace())
		default:
			text += " other"
		}
	}
	return text + ")"
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`<?xml version="1.0"?><p:a xmlns:p="n" x="&lt;"><b>t]]></b><!-- c --></p:a>`))
	for _, document := range append(plainDocuments, "<!-- a -- b --><a/>", "<!-- a ---><a/>", "<!--><a/>") {
		f.Add([]byte(document))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		root, err := parseAny(data)
		if err == nil && root == nil {
			t.Fatal("no root and no error")
		}
		if plain := parsePlain(string(data)); plain != nil && (err != nil || tree(plain) != tree(root)) {
			t.Errorf("only the plain parser gives %s; the other says %v", tree(plain), err)
		}
	})
}

func TestTextRunsOnAroundCommentsAndInstructions(t *testing.T) {
	root, err := Parse([]byte("<a> <?app note?>pre<!-- c -->arr<![CDATA[ang]]><?app?>ed </a>"))
	testenv.Check(t, err)
	if got := Text(root); got != "prearranged" {
		t.Errorf("got %q", got)
	}
}
