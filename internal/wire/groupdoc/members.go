package groupdoc

import "mcxbench/internal/wire/xmldoc"

const withoutMembers = "get-excluding-memberlist"

// RequestWithoutMembers writes the GMOP document that asks for a group without its members (TS 24.481 7.3.4.2).
func RequestWithoutMembers() []byte {
	root := xmldoc.NewRoot(GMOPNamespace, "document")
	root.CreateElement("request").CreateElement(withoutMembers)
	return xmldoc.Marshal(root)
}

// IsRequestWithoutMembers reports whether data, of at most xmldoc.MaxSize bytes, is that document.
func IsRequestWithoutMembers(data []byte) bool {
	root, err := xmldoc.ParseRoot(data, GMOPNamespace, "document")
	return err == nil && xmldoc.Child(xmldoc.Child(root, "request"), withoutMembers) != nil
}

// WithoutMembers takes the list out of a group document of at most xmldoc.MaxSize bytes (TS 24.481 6.3.16.3).
func WithoutMembers(data []byte) ([]byte, error) {
	root, err := xmldoc.Parse(data)
	if err != nil {
		return nil, err
	}
	for _, group := range xmldoc.Children(root, "list-service") {
		for _, list := range xmldoc.Children(group, "list") {
			group.RemoveChild(list)
		}
	}
	return xmldoc.Marshal(root), nil
}
