// Package xcapdiff codes the notifications of RFC 5874 as TS 24.481 and TS 24.484 use them.
package xcapdiff

import (
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// The media type and the event package.
const (
	Type  = "application/xcap-diff+xml"
	Event = "xcap-diff"
)

// The beginnings of the selectors of a group's document and of its keys. The group's ID follows.
const (
	GroupPrefix = "org.openmobilealliance.groups/global/byGroupID/"
	KeysPrefix  = "org.3gpp.MCPTT-GKTP/global/byGroupID/"
)

const (
	namespace     = "urn:ietf:params:xml:ns:xcap-diff"
	gktpNamespace = "urn:3gpp:ns:mcpttGKTP:1.0"
)

// KeysSelector selects the key transport payloads of a group (TS 36.579-1 5.5.3.3.1A).
func KeysSelector(group string) string {
	return KeysPrefix + group + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=" + gktpNamespace + ")"
}

// Diff is one notification.
type Diff struct {
	Root      string
	Documents []Document
	Keys      []Keys
}

// Document says that a document exists or has changed. With no ETag it has been deleted.
type Document struct{ Selector, ETag, PreviousETag string }

// Keys are the MIKEY messages of a group (TS 24.481 7.7).
type Keys struct {
	Selector string
	GMK      GKTP
	// TemporaryGroup, unless empty, is the group that this one is regrouped into.
	TemporaryGroup string
	TemporaryGMK   GKTP
}

// GKTP is a group key transport payload.
type GKTP struct {
	ID      string
	Message []byte
}

func (g GKTP) addTo(parent *etree.Element) {
	e := parent.CreateElement("GKTP")
	e.CreateAttr("id", g.ID)
	e.SetText(strings.ToUpper(hex.EncodeToString(g.Message)))
}

// Marshal encrypts the root's content under key (TS 36.579-1 5.5.3.12).
func (d Diff) Marshal(key *xmlenc.Key) []byte {
	root := xmldoc.NewRoot(namespace, "xcap-diff")
	root.CreateAttr("xcap-root", d.Root)
	for _, document := range d.Documents {
		e := root.CreateElement("document")
		e.CreateAttr("sel", document.Selector)
		if document.ETag != "" {
			e.CreateAttr("new-etag", document.ETag)
		}
		e.CreateAttr("previous-etag", document.PreviousETag)
	}
	for _, keys := range d.Keys {
		e, all := root.CreateElement("element"), xmldoc.NewRoot(gktpNamespace, "GKTPs")
		e.CreateAttr("sel", keys.Selector)
		e.AddChild(all)
		if keys.GMK.addTo(all.CreateElement("GMK-GKTPs")); keys.TemporaryGroup != "" {
			regrouped := all.CreateElement("on-network-regrouped-GKTPs")
			regrouped.CreateAttr("temporary-MCPTT-group-ID", keys.TemporaryGroup)
			keys.TemporaryGMK.addTo(regrouped)
		}
	}
	key.SealContent(root)
	return xmldoc.Marshal(root)
}

// Parse reads a body of at most xmldoc.MaxSize bytes.
func Parse(data []byte, key *xmlenc.Key) (Diff, error) {
	root, err := xmldoc.ParseRoot(data, namespace, "xcap-diff")
	if err != nil {
		return Diff{}, err
	}
	children, _, err := key.Content(root)
	if err != nil {
		return Diff{}, err
	}
	d := Diff{Root: root.SelectAttrValue("xcap-root", "")}
	for _, e := range children {
		switch selector := e.SelectAttrValue("sel", ""); e.Tag {
		case "document":
			d.Documents = append(d.Documents, Document{selector, e.SelectAttrValue("new-etag", ""), e.SelectAttrValue("previous-etag", "")})
		case "element":
			keys := Keys{Selector: selector}
			if keys.GMK, err = readGKTP(e.FindElement("GKTPs/GMK-GKTPs/GKTP")); err != nil {
				return Diff{}, err
			}
			if regrouped := e.FindElement("GKTPs/on-network-regrouped-GKTPs"); regrouped != nil {
				keys.TemporaryGroup = regrouped.SelectAttrValue("temporary-MCPTT-group-ID", "")
				if keys.TemporaryGMK, err = readGKTP(regrouped.SelectElement("GKTP")); err != nil {
					return Diff{}, err
				}
			}
			d.Keys = append(d.Keys, keys)
		}
	}
	return d, nil
}

func readGKTP(e *etree.Element) (GKTP, error) {
	message, err := hex.DecodeString(xmldoc.Text(e))
	if err != nil || len(message) == 0 {
		return GKTP{}, fmt.Errorf("GKTP is %.40q, not hexBinary", xmldoc.Text(e))
	}
	return GKTP{e.SelectAttrValue("id", ""), message}, nil
}
