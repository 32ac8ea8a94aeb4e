package xmlsig

import (
	"bytes"
	"testing"

	dsig "github.com/russellhaering/goxmldsig"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/xmldoc"
)

func FuzzInclusiveFormAgreesWithTheLibrary(f *testing.F) {
	for _, seed := range []string{
		`<a xmlns="urn:a"> <b c='"&#9;&lt;'/><d>&gt;&#13;&amp;</d></a>`,
		`<p:a xmlns:p="urn:a"><p:b xml:lang="en"><![CDATA[<]]></p:b></p:a>`,
		`<a xmlns="urn:a"><b xmlns="urn:a"/></a>`,
		`<p:a xmlns:p="urn:a"><p:b xmlns:p="urn:a"/></p:a>`,
		`<a xmlns=""/>`,
		`<a><b z="1" y="2"/></a>`,
		`<a><b><!-- c --></b></a>`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		root, err := xmldoc.Parse(data)
		if err != nil {
			return
		}
		got, err := inclusiveForm(detach(root))
		testenv.Check(t, err)
		want, err := dsig.MakeC14N10RecCanonicalizer().Canonicalize(detach(root))
		testenv.Check(t, err)
		if !bytes.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
