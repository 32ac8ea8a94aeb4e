// Package affiliation codes the request that asks a user to change affiliations, in negotiated mode
// (TS 24.379 and TS 24.281, annex F.4).
package affiliation

import (
	"github.com/beevik/etree"

	"mcxbench/internal/wire/xmldoc"
)

// Namespace is the same for both services.
const Namespace = "urn:3gpp:ns:affiliationCommand:1.0"

// Command lists the groups to join and those to leave.
type Command struct{ Affiliate, Deaffiliate []string }

// Marshal writes the body. The schema has no place for encryption.
func (c Command) Marshal() []byte {
	root := xmldoc.NewRoot(Namespace, "command-list")
	addGroups(root, "affiliate", c.Affiliate)
	addGroups(root, "de-affiliate", c.Deaffiliate)
	return xmldoc.Marshal(root)
}

func addGroups(root *etree.Element, name string, groups []string) {
	if len(groups) == 0 {
		return
	}
	list := root.CreateElement(name)
	for _, group := range groups {
		list.CreateElement("group").SetText(group)
	}
}

// Parse reads a body of at most xmldoc.MaxSize bytes. Unknown elements are ignored.
func Parse(data []byte) (Command, error) {
	root, err := xmldoc.ParseRoot(data, Namespace, "command-list")
	if err != nil {
		return Command{}, err
	}
	return Command{Affiliate: groupsIn(root, "affiliate"), Deaffiliate: groupsIn(root, "de-affiliate")}, nil
}

func groupsIn(root *etree.Element, name string) (groups []string) {
	for _, e := range xmldoc.Children(xmldoc.Child(root, name), "group") {
		groups = append(groups, xmldoc.Text(e))
	}
	return groups
}
