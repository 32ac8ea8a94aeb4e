// Package presence codes the PIDF body that carries a client's affiliations (TS 24.281 8.3.1)
// or its functional aliases (TS 24.379 9A.3.1).
package presence

import (
	"errors"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// The media type and the event package.
const (
	Type  = "application/pidf+xml"
	Event = "presence"
)

// AliasDetermination is the request-type of a subscription to functional aliases (TS 24.379 9A.2.1.3).
const AliasDetermination = "functional-alias-status-determination"

// Activated is the state of a functional alias that is in use.
const Activated = "activated"

// Alias is a functional alias. A client gives only the ID.
type Alias struct{ ID, Status string }

// PIDFNamespace is that of RFC 3863.
const PIDFNamespace = "urn:ietf:params:xml:ns:pidf"

// The states of an affiliation.
const (
	Affiliating   = "affiliating"
	Affiliated    = "affiliated"
	Deaffiliating = "deaffiliating"
)

// Affiliation is a client's tie to one group. A client gives only the Group.
type Affiliation struct{ Group, Status, Client, Expires string }

// Document is the affiliations or the functional aliases of one user at one client.
type Document struct {
	User, ClientID string
	Affiliations   []Affiliation
	OfAliases      bool
	Aliases        []Alias
	PID            string // p-id, or p-id-fa
}

// Namespace is that of the elements that carry affiliations.
func Namespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "PresInfo:1.0" }

func aliasNamespace(s mc.Service) string { return "urn:3gpp:ns:" + string(s) + "PresInfoFA:1.0" }

// extension is the namespace of the document's own elements, and the name of the one that holds PID.
func (d Document) extension(s mc.Service) (space, pid string) {
	if d.OfAliases {
		return aliasNamespace(s), "p-id-fa"
	}
	return Namespace(s), "p-id"
}

// Marshal encrypts the URIs under key.
func (d Document) Marshal(s mc.Service, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(PIDFNamespace, "presence")
	space, pid := d.extension(s)
	root.CreateAttr("xmlns:mc", space)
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
	for _, a := range d.Aliases {
		e := status.CreateElement("mc:functionalAlias")
		e.CreateAttr("functionalAliasID", key.EncryptURI(a.ID))
		if a.Status != "" {
			e.CreateAttr("status", a.Status)
		}
	}
	if d.PID != "" {
		root.CreateElement("mc:" + pid).SetText(d.PID)
	}
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes.
func Parse(s mc.Service, data []byte, key *xmlenc.Key) (Document, error) {
	root, err := xmldoc.ParseRoot(data, PIDFNamespace, "presence")
	if err != nil {
		return Document{}, err
	}
	var d Document
	uri := func(e *etree.Element, name string) string {
		text, _ := xmldoc.Attr(e, name)
		plain, _, failure := key.DecryptURI(text)
		err = errors.Join(err, failure)
		return plain
	}
	d.User = uri(root, "entity")
	if tuple := xmldoc.Child(root, "tuple"); tuple != nil {
		d.ClientID = uri(tuple, "id")
		for _, e := range xmldoc.ChildrenIn(xmldoc.Child(tuple, "status"), Namespace(s), "affiliation") {
			a := Affiliation{Group: uri(e, "group")}
			a.Status, _ = xmldoc.Attr(e, "status")
			a.Client, _ = xmldoc.Attr(e, "client")
			a.Expires, _ = xmldoc.Attr(e, "expires")
			d.Affiliations = append(d.Affiliations, a)
		}
		for _, e := range xmldoc.ChildrenIn(xmldoc.Child(tuple, "status"), aliasNamespace(s), "functionalAlias") {
			a := Alias{ID: uri(e, "functionalAliasID")}
			a.Status, _ = xmldoc.Attr(e, "status")
			d.Aliases = append(d.Aliases, a)
		}
	}
	// A deactivation lists no alias, and a document may declare a namespace that it does not use.
	hasAliasPID := len(xmldoc.ChildrenIn(root, aliasNamespace(s), "p-id-fa")) > 0
	d.OfAliases = len(d.Affiliations) == 0 && (len(d.Aliases) > 0 || hasAliasPID)
	space, pid := d.extension(s)
	for _, e := range xmldoc.ChildrenIn(root, space, pid) {
		d.PID = xmldoc.Text(e)
	}
	return d, err
}
