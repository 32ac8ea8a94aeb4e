// Package reginfo writes the registration state of RFC 3680.
package reginfo

import (
	"strconv"

	"mcxbench/internal/wire/xmldoc"
)

// The media type and the event package.
const (
	Type  = "application/reginfo+xml"
	Event = "reg"
)

// Marshal writes the full state of an identity with one active contact.
func Marshal(version int, identity, contact string) []byte {
	root := xmldoc.NewRoot("urn:ietf:params:xml:ns:reginfo", "reginfo")
	root.CreateAttr("version", strconv.Itoa(version))
	root.CreateAttr("state", "full")
	registration := root.CreateElement("registration")
	registration.CreateAttr("aor", identity)
	registration.CreateAttr("id", "r1")
	registration.CreateAttr("state", "active")
	e := registration.CreateElement("contact")
	e.CreateAttr("id", "c1")
	e.CreateAttr("state", "active")
	e.CreateAttr("event", "registered")
	e.CreateElement("uri").SetText(contact)
	return xmldoc.Marshal(root)
}
