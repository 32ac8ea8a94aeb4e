// Package conference writes the conference-info body of RFC 4575, as TS 24.281 6.3.3.4 uses it.
package conference

import (
	"strconv"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// The media type and the event package.
const (
	Type  = "application/conference-info+xml"
	Event = "conference"
)

// User is a participant.
type User struct {
	ID        string
	Connected bool
}

// Marshal writes the full state of a group's session, with the identities encrypted under key.
func Marshal(group string, version int, users []User, key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot("urn:ietf:params:xml:ns:conference-info", "conference-info")
	root.CreateAttr("entity", key.EncryptURI(group))
	root.CreateAttr("state", "full")
	root.CreateAttr("version", strconv.Itoa(version))
	list := root.CreateElement("users")
	for _, u := range users {
		user := list.CreateElement("user")
		user.CreateAttr("entity", key.EncryptURI(u.ID))
		endpoint := user.CreateElement("endpoint")
		endpoint.CreateAttr("entity", key.EncryptURI(u.ID))
		endpoint.CreateElement("status").SetText(map[bool]string{true: "connected", false: "disconnected"}[u.Connected])
	}
	return xmldoc.Marshal(root)
}
