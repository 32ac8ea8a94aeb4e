package xmlsig

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"

	"mcxbench/internal/wire/xmldoc"
)

// inclusive is what the test system uses (TS 36.579-1 5.5.13.1), and what applies if a sender names nothing.
const inclusive = dsig.CanonicalXML10RecAlgorithmId

// canonical writes e in the form that method, a CanonicalizationMethod or a Transform, names.
func canonical(e, method *etree.Element) ([]byte, error) {
	id, prefixes := inclusive, ""
	if method != nil {
		id = dsig.AlgorithmID(algorithm(method))
		if list := method.SelectElement("InclusiveNamespaces"); list != nil {
			prefixes, _ = xmldoc.Attr(list, "PrefixList")
		}
	}
	switch id {
	case inclusive, dsig.CanonicalXML11AlgorithmId:
		return inclusiveForm(detach(e, "xmlns", "xml"))
	case dsig.CanonicalXML10WithCommentsAlgorithmId, dsig.CanonicalXML11WithCommentsAlgorithmId:
		return dsig.MakeC14N10WithCommentsCanonicalizer().Canonicalize(detach(e, "xmlns", "xml"))
	case dsig.CanonicalXML10ExclusiveAlgorithmId:
		return dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList(prefixes).Canonicalize(detach(e, "xmlns"))
	case dsig.CanonicalXML10ExclusiveWithCommentsAlgorithmId:
		return dsig.MakeC14N10ExclusiveWithCommentsCanonicalizerWithPrefixList(prefixes).Canonicalize(detach(e, "xmlns"))
	}
	return nil, fmt.Errorf("%s %.80q is not a known canonicalisation", method.Tag, id)
}

// inclusiveForm writes a plain element as it stands, since goxmldsig copies the tree once more for each level.
func inclusiveForm(detached *etree.Element) ([]byte, error) {
	if !isPlain(detached) {
		return dsig.MakeC14N10RecCanonicalizer().Canonicalize(detached)
	}
	var b bytes.Buffer
	detached.WriteTo(&b, &etree.WriteSettings{CanonicalAttrVal: true, CanonicalEndTags: true, CanonicalText: true})
	return b.Bytes(), nil
}

// isPlain reports whether there are no attributes to sort, and no declarations or comments to drop.
func isPlain(e *etree.Element) bool {
	if len(e.Attr) > 1 {
		return false
	}
	for _, a := range e.Attr {
		if declares := a.Space == "xmlns" || a.Key == "xmlns"; declares && (e.Parent() != nil || a.Value == "") {
			return false
		}
	}
	for _, child := range e.Child {
		switch child := child.(type) {
		case *etree.CharData:
		case *etree.Element:
			if !isPlain(child) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

func mustCanonical(e *etree.Element) []byte {
	data, err := canonical(e, nil)
	if err != nil {
		panic(err) // the inclusive form only writes to memory
	}
	return data
}

// detach copies e with the default namespace, and the attributes of those prefixes, that it inherits.
// goxmldsig's canonicalisers leave them out, or let them replace the element's own.
func detach(e *etree.Element, prefixes ...string) *etree.Element {
	c := e.Copy()
	has := map[string]bool{}
	for _, a := range c.Attr {
		has[a.FullKey()] = true
	}
	for parent := e.Parent(); parent != nil; parent = parent.Parent() {
		for _, a := range parent.Attr {
			if key := a.FullKey(); !has[key] && (key == "xmlns" || slices.Contains(prefixes, a.Space)) {
				has[key] = true
				c.CreateAttr(key, a.Value)
			}
		}
	}
	return c
}
