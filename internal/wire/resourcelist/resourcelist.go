// Package resourcelist codes the flat resource lists of RFC 4826 that MC clients send.
package resourcelist

import (
	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// Type is the media type of the body.
const Type = "application/resource-lists+xml"

// Namespace is that of its elements.
const Namespace = "urn:ietf:params:xml:ns:resource-lists"

// Marshal writes one list, with each URI encrypted under key.
func Marshal(key *xmlenc.Key, uris ...string) []byte {
	root := xmldoc.NewRoot(Namespace, "resource-lists")
	list := root.CreateElement("list")
	for _, uri := range uris {
		list.CreateElement("entry").CreateAttr("uri", key.EncryptURI(uri))
	}
	return xmldoc.Marshal(root)
}

// List is the entries of a body.
type List struct{ URIs []string }

// Parse reads a body of at most xmldoc.MaxSize bytes.
func Parse(data []byte, key *xmlenc.Key) (List, error) {
	var list List
	root, err := xmldoc.ParseRoot(data, Namespace, "resource-lists")
	if err == nil {
		err = list.collect(root, key, 0)
	}
	return list, err
}

func (l *List) collect(e *etree.Element, key *xmlenc.Key, depth int) error {
	children, _, err := key.Content(e)
	for _, child := range children {
		switch {
		case err != nil:
		case child.Tag == "list" && depth < xmldoc.MaxDepth:
			err = l.collect(child, key, depth+1)
		case child.Tag == "entry":
			uri, _ := xmldoc.Attr(child, "uri")
			uri, _, err = key.DecryptURI(uri)
			l.URIs = append(l.URIs, uri)
		}
	}
	return err
}
