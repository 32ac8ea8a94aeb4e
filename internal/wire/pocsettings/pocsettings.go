// Package pocsettings codes a client's service settings (RFC 4354, TS 24.379 7.4.1.2).
package pocsettings

import (
	"errors"

	"mcxbench/internal/wire/xmldoc"
)

// The media type and the event package.
const (
	Type  = "application/poc-settings+xml"
	Event = "poc-settings"
)

// Namespace is that of RFC 4354.
const Namespace = "urn:oma:params:xml:ns:poc:poc-settings"

const mcsNamespace = "urn:3gpp:mcsSettings:1.0"

// Settings are those of one client.
type Settings struct{ Entity, AnswerMode, ProfileIndex string }

// Marshal writes the body.
func (s Settings) Marshal() []byte {
	root, selected := xmldoc.NewRoot(Namespace, "poc-settings"), xmldoc.NewRoot(mcsNamespace, "selected-user-profile-index")
	entity := root.CreateElement("entity")
	entity.CreateAttr("id", s.Entity)
	entity.CreateElement("am-settings").CreateElement("answer-mode").SetText(s.AnswerMode)
	selected.CreateElement("user-profile-index").SetText(s.ProfileIndex)
	entity.AddChild(selected)
	return xmldoc.Marshal(root)
}

// Parse reads the first entity of a body of at most xmldoc.MaxSize bytes.
func Parse(data []byte) (Settings, error) {
	root, err := xmldoc.ParseRoot(data, Namespace, "poc-settings")
	if err != nil {
		return Settings{}, err
	}
	entity := xmldoc.Child(root, "entity")
	if entity == nil {
		return Settings{}, errors.New("poc-settings has no entity")
	}
	return Settings{
		entity.SelectAttrValue("id", ""), xmldoc.Text(entity.FindElement("am-settings/answer-mode")),
		xmldoc.Text(entity.FindElement("selected-user-profile-index/user-profile-index")),
	}, nil
}
