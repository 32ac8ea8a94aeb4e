// Package groupdoc codes what a client and a group management server exchange when a group is created:
// the group document (TS 24.481 7.2), the GMOP documents of a regrouping (7.3), and XCAP's errors (RFC 4825 11).
package groupdoc

import (
	"errors"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// AUID is the application usage of group documents.
const AUID = "org.openmobilealliance.groups"

// The media types.
const (
	Type      = "application/vnd.oma.poc.groups+xml"
	GMOPType  = "application/vnd.3gpp.GMOP+xml"
	ErrorType = "application/xcap-error+xml"
)

// The namespaces.
const (
	Namespace     = "urn:oma:xml:poc:list-service"
	XDMNamespace  = "urn:oma:xml:xdm:extensions"
	InfoNamespace = "urn:3gpp:ns:mcpttGroupInfo:1.0"
	GMOPNamespace = "urn:3gpp:ns:mcpttGMOP:1.0"

	errorNamespace = "urn:ietf:params:xml:ns:xcap-error"
)

// Group is what a client says of a new group.
type Group struct {
	// ID is empty if the client leaves it to the server.
	ID, Name string
	Members  []string
	// Constituents are the groups that a temporary group combines.
	Constituents []string
	// Service is the first that the group supports. It is empty if that is none of mc.Services.
	Service mc.Service
}

// Marshal writes the group document.
func (g Group) Marshal() []byte { return xmldoc.Marshal(g.element()) }

// MarshalRegrouping writes the GMOP document that asks for a temporary group (TS 24.481 7.3.4.3).
func (g Group) MarshalRegrouping() []byte {
	root := xmldoc.NewRoot(GMOPNamespace, "document")
	root.CreateElement("request").CreateElement("group-regroup-creation").AddChild(g.element())
	return xmldoc.Marshal(root)
}

func (g Group) element() *etree.Element {
	root := xmldoc.NewRoot(Namespace, "group")
	root.CreateAttr("xmlns:oxe", XDMNamespace)
	root.CreateAttr("xmlns:mcpttgi", InfoNamespace)
	group := root.CreateElement("list-service")
	group.CreateAttr("uri", g.ID)
	if g.Name != "" {
		group.CreateElement("display-name").SetText(g.Name)
	}
	if len(g.Members) > 0 {
		list := group.CreateElement("list")
		for _, member := range g.Members {
			list.CreateElement("entry").CreateAttr("uri", member)
		}
	}
	if len(g.Constituents) > 0 {
		list := group.CreateElement("mcpttgi:on-network-temporary").CreateElement("mcpttgi:constituent-MCPTT-group-IDs")
		for _, id := range g.Constituents {
			list.CreateElement("mcpttgi:constituent-MCPTT-group-ID").SetText(id)
		}
	}
	if g.Service != "" {
		service := group.CreateElement("oxe:supported-services").CreateElement("oxe:service")
		service.CreateAttr("enabler", g.Service.ICSI())
		service.CreateElement("oxe:group-media").CreateElement("mcpttgi:" + g.Service.Profile().GroupMedia)
	}
	return root
}

// Parse reads a group document of at most xmldoc.MaxSize bytes.
func Parse(data []byte) (Group, error) {
	root, err := xmldoc.ParseRoot(data, Namespace, "group")
	if err != nil {
		return Group{}, err
	}
	return read(root)
}

// ParseRegrouping reads a GMOP document of at most xmldoc.MaxSize bytes that asks for a temporary group.
func ParseRegrouping(data []byte) (Group, error) {
	root, err := xmldoc.ParseRoot(data, GMOPNamespace, "document")
	if err != nil {
		return Group{}, err
	}
	creation := xmldoc.Child(xmldoc.Child(root, "request"), "group-regroup-creation")
	group := childIn(creation, Namespace, "group")
	if group == nil {
		return Group{}, errors.New("the GMOP document has no group-regroup-creation with a group")
	}
	return read(group)
}

func childIn(parent *etree.Element, namespace, name string) *etree.Element {
	if children := xmldoc.ChildrenIn(parent, namespace, name); len(children) > 0 {
		return children[0]
	}
	return nil
}

func read(root *etree.Element) (Group, error) {
	group := xmldoc.Child(root, "list-service")
	if group == nil {
		return Group{}, errors.New("the group has no list-service")
	}
	g := Group{Name: xmldoc.Text(xmldoc.Child(group, "display-name"))}
	g.ID, _ = xmldoc.Attr(group, "uri")
	for _, entry := range xmldoc.Children(xmldoc.Child(group, "list"), "entry") {
		member, _ := xmldoc.Attr(entry, "uri")
		g.Members = append(g.Members, member)
	}
	list := xmldoc.Child(childIn(group, InfoNamespace, "on-network-temporary"), "constituent-MCPTT-group-IDs")
	for _, id := range xmldoc.Children(list, "constituent-MCPTT-group-ID") {
		g.Constituents = append(g.Constituents, xmldoc.Text(id))
	}
	for _, supported := range xmldoc.Children(childIn(group, XDMNamespace, "supported-services"), "service") {
		enabler, _ := xmldoc.Attr(supported, "enabler")
		for _, service := range mc.Services {
			if g.Service == "" && enabler == service.ICSI() {
				g.Service = service
			}
		}
	}
	return g, nil
}

// RegroupingResponse writes the GMOP document that confirms a temporary group (TS 24.481 7.3.4.6).
func RegroupingResponse(etag string) []byte {
	root := xmldoc.NewRoot(GMOPNamespace, "document")
	response := root.CreateElement("response").CreateElement("group-regroup-creation-response")
	response.CreateElement("temporary-group-document-ETag").SetText(etag)
	return xmldoc.Marshal(root)
}

// OfferID writes the error that refuses a group's ID, and offers another (TS 24.481 6.3.2.3).
func OfferID(id string) []byte {
	root := xmldoc.NewRoot(errorNamespace, "xcap-error")
	exists := root.CreateElement("uniqueness-failure").CreateElement("exists")
	exists.CreateAttr("field", "group/list-service/@uri")
	exists.CreateElement("alt-value").SetText(id)
	return xmldoc.Marshal(root)
}

// OfferedID reads the first ID that an error of at most xmldoc.MaxSize bytes offers. It is empty if there is none.
func OfferedID(data []byte) string {
	root, err := xmldoc.ParseRoot(data, errorNamespace, "xcap-error")
	if err != nil {
		return ""
	}
	return xmldoc.Text(xmldoc.Child(xmldoc.Child(xmldoc.Child(root, "uniqueness-failure"), "exists"), "alt-value"))
}

// InvalidDocument writes the error for a body that is not the document that it should be.
func InvalidDocument(reason string) []byte {
	root := xmldoc.NewRoot(errorNamespace, "xcap-error")
	root.CreateElement("schema-validation-error").CreateAttr("phrase", reason)
	return xmldoc.Marshal(root)
}
