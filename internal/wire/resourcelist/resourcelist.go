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
type List struct {
	URIs []string
	// InClear is set if an entry was protected in none of the three ways of TS 36.579-1 5.5.3.3.1.
	InClear bool
}

// Parse reads a body of at most xmldoc.MaxSize bytes.
func Parse(data []byte, key *xmlenc.Key) (List, error) {
	var list List
	root, err := xmldoc.ParseRoot(data, Namespace, "resource-lists")
	if err == nil {
		err = list.collect(root, key, false, 0)
	}
	return list, err
}

func (l *List) collect(e *etree.Element, key *xmlenc.Key, protected bool, depth int) error {
	children, encrypted, err := key.Content(e)
	protected = protected || encrypted
	for _, child := range children {
		switch {
		case err != nil:
		case child.Tag == "list" && depth < xmldoc.MaxDepth:
			err = l.collect(child, key, protected, depth+1)
		case child.Tag == "entry":
			uri, _ := xmldoc.Attr(child, "uri")
			uri, encrypted, err = key.DecryptURI(uri)
			l.URIs, l.InClear = append(l.URIs, uri), l.InClear || !protected && !encrypted
		}
	}
	return err
}
