// Package presence codes the PIDF body that carries a client's affiliations (TS 24.281 8.3.1).
package presence

import (
	"errors"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// Type is the media type of the body.
const Type = "application/pidf+xml"

const pidf = "urn:ietf:params:xml:ns:pidf"

// The states of an affiliation.
const (
	Affiliating   = "affiliating"
	Affiliated    = "affiliated"
	Deaffiliating = "deaffiliating"
)

// Affiliation is a client's tie to one group. A client gives only the Group.
type Affiliation struct{ Group, Status, Client, Expires string }

// Document is the affiliations of one user at one client.
type Document struct {
	User, ClientID string
	Affiliations   []Affiliation
	PID            string
	// InClear is set by Parse if a URI was not encrypted.
	InClear bool
}

func namespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "PresInfo:1.0" }

// Marshal encrypts the URIs under key.
func (d Document) Marshal(s mc.Service, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(pidf, "presence")
	root.CreateAttr("xmlns:mc", namespace(s))
	root.CreateAttr("entity", key.EncryptURI(d.User))
	tuple := root.CreateElement("tuple")
	tuple.CreateAttr("id", key.EncryptURI(d.ClientID))
	status := tuple.CreateElement("status")
	for _, a := range d.Affiliations {
		e := status.CreateElement("mc:affiliation")
		e.CreateAttr("group", key.EncryptURI(a.Group))
		if a.Status != "" {
			e.CreateAttr("status", a.Status)
		}
	}
	if d.PID != "" {
		root.CreateElement("mc:p-id").SetText(d.PID)
	}
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes.
func Parse(s mc.Service, data []byte, key *xmlenc.Key) (Document, error) {
	root, err := xmldoc.ParseRoot(data, pidf, "presence")
	if err != nil {
		return Document{}, err
	}
	var d Document
	uri := func(e *etree.Element, name string) string {
		text, _ := xmldoc.Attr(e, name)
		plain, encrypted, failure := key.DecryptURI(text)
		d.InClear, err = d.InClear || !encrypted, errors.Join(err, failure)
		return plain
	}
	d.User = uri(root, "entity")
	if tuple := xmldoc.Child(root, "tuple"); tuple != nil {
		d.ClientID = uri(tuple, "id")
		for _, e := range xmldoc.ChildrenIn(xmldoc.Child(tuple, "status"), namespace(s), "affiliation") {
			a := Affiliation{Group: uri(e, "group")}
			a.Status, _ = xmldoc.Attr(e, "status")
			a.Client, _ = xmldoc.Attr(e, "client")
			a.Expires, _ = xmldoc.Attr(e, "expires")
			d.Affiliations = append(d.Affiliations, a)
		}
	}
	for _, e := range xmldoc.ChildrenIn(root, namespace(s), "p-id") {
		d.PID = xmldoc.Text(e)
	}
	return d, err
}
