// Package conference writes the conference-info body of RFC 4575, as TS 24.281 6.3.3.4 uses it.
package conference

import (
	"cmp"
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
	ID string
	// Endpoint is written in clear. If it is empty, the encrypted ID stands for it.
	Endpoint  string
	Connected bool
}

// State is the full state of a group's session.
type State struct {
	Group string
	// Version is zero for a body with neither a version nor a state, as in TS 36.579-1 table 5.5.3.15-1.
	Version int
	Users   []User
}

// Marshal writes the state, with the identities encrypted under key.
func (s State) Marshal(key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot("urn:ietf:params:xml:ns:conference-info", "conference-info")
	root.CreateAttr("entity", key.EncryptURI(s.Group))
	if s.Version > 0 {
		root.CreateAttr("state", "full")
		root.CreateAttr("version", strconv.Itoa(s.Version))
	}
	list := root.CreateElement("users")
	for _, u := range s.Users {
		user := list.CreateElement("user")
		user.CreateAttr("entity", key.EncryptURI(u.ID))
		endpoint := user.CreateElement("endpoint")
		endpoint.CreateAttr("entity", cmp.Or(u.Endpoint, key.EncryptURI(u.ID)))
		status := "disconnected"
		if u.Connected {
			status = "connected"
		}
		endpoint.CreateElement("status").SetText(status)
	}
	return xmldoc.Marshal(root)
}
