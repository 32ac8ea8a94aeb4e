package template

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// XMLView makes selectors that see an XML body decrypted, and that encrypt again what they edit. Its paths are
// those of Element, but they pass over an element of another namespace. The rows of one table must share one view.
type XMLView struct {
	// Extensions gives the namespace of each element that is not in the root's. An empty one stands for any.
	Extensions map[string]string
}

// What the Encryption selectors give.
const (
	XMLEncrypted = "encrypted"
	XMLInClear   = "in clear"
)

// A view keeps what it knows of an element in the tree itself, under names that no document can have.
const (
	sealedMark  = "#view:sealed"  // an attribute: its content was encrypted
	failureMark = "#view:failure" // an attribute: why its content is still encrypted
	foreignMark = "{other}"       // before its tag: it is in another namespace
)

type openedDocument struct{ root *etree.Element }

func (v XMLView) tree() tree { return tree{v.read, v.edit} }

func (v XMLView) read(s *Subject) (*etree.Element, error) {
	d, err := Parsed(s, func(s *Subject) (openedDocument, error) {
		root, err := v.parse(s)
		return openedDocument{root}, err
	})
	return d.root, err
}

func (v XMLView) parse(s *Subject) (*etree.Element, error) {
	root, err := xmldoc.Parse([]byte(s.Body()))
	if err != nil {
		return nil, err
	}
	v.markForeign(root, root.NamespaceURI())
	openContent(root, s.Encryption)
	return root, nil
}

// markForeign runs before decryption, since senders disagree on the namespace of what they encrypt.
func (v XMLView) markForeign(e *etree.Element, own string) {
	for _, child := range e.ChildElements() {
		if child.Tag == "EncryptedData" {
			continue
		}
		namespace, isExtension := v.Extensions[child.Tag]
		if !isExtension {
			namespace = own
		}
		if namespace != "" && child.NamespaceURI() != namespace {
			child.Tag = foreignMark + child.Tag
			continue
		}
		v.markForeign(child, own)
	}
}

func openContent(e *etree.Element, key *xmlenc.Key) {
	if e.SelectElement("EncryptedData") != nil {
		kind, _ := xmldoc.Attr(e, "type")
		_, _, err := key.Content(e)
		setType(e, kind)
		if err != nil {
			e.CreateAttr(failureMark, err.Error())
			return
		}
		e.CreateAttr(sealedMark, "")
	}
	for _, child := range e.ChildElements() {
		openContent(child, key)
	}
}

func setType(e *etree.Element, kind string) {
	if kind == "" {
		e.RemoveAttr("type")
	} else {
		e.CreateAttr("type", kind)
	}
}

func (v XMLView) edit(s *Subject, edit func(root *etree.Element)) error {
	root, err := v.parse(s)
	if err != nil {
		return err
	}
	edit(root)
	v.close(root, s.Encryption)
	s.SetBody(string(xmldoc.Marshal(root)))
	return nil
}

// close undoes parse. It gives an extension that an edit has made its namespace.
func (v XMLView) close(e *etree.Element, key *xmlenc.Key) {
	if namespace := v.Extensions[e.Tag]; namespace != "" && e.NamespaceURI() != namespace {
		e.Space = ""
		e.CreateAttr("xmlns", namespace)
	}
	e.Tag = strings.TrimPrefix(e.Tag, foreignMark)
	for _, child := range e.ChildElements() {
		v.close(child, key)
	}
	e.RemoveAttr(failureMark)
	if e.RemoveAttr(sealedMark) != nil {
		kind, _ := xmldoc.Attr(e, "type")
		key.SealContent(e)
		setType(e, kind)
	}
}

func isSealed(e *etree.Element) bool { return e.SelectAttr(sealedMark) != nil }

func failureOf(e *etree.Element) error {
	if mark := e.SelectAttr(failureMark); mark != nil {
		return errors.New(mark.Value)
	}
	return nil
}

// failingAt makes a selector fail if check does for an element at a path, or if one above them is still encrypted.
func (v XMLView) failingAt(path string, check func(*etree.Element) error, field Selector) Selector {
	get := field.Get
	field.Get = func(s *Subject) ([]string, error) {
		root, err := v.read(s)
		if err != nil {
			return nil, err
		}
		steps := strings.Split(path, "/")
		for i, step := range steps {
			if step == "**" {
				steps = steps[:i+1]
				break
			}
		}
		for i := range steps {
			for _, above := range find(root, strings.Join(steps[:i], "/")) {
				err = errors.Join(err, failureOf(above))
			}
		}
		for _, e := range find(root, path) {
			err = errors.Join(err, check(e))
		}
		if err != nil {
			return nil, err
		}
		return get(s)
	}
	return field
}

func noFailure(*etree.Element) error { return nil }

// Element selects the text of each element at a path. For one with children it gives their names.
func (v XMLView) Element(path string) Selector {
	return v.failingAt(path, failureOf, v.tree().element(path))
}

// Attribute selects an attribute of each element at a path.
func (v XMLView) Attribute(path, name string) Selector {
	return v.failingAt(path, noFailure, v.tree().attribute(path, name))
}

// AttributePair selects two attributes of each element at a path, with a space between them.
func (v XMLView) AttributePair(path, first, second string) Selector {
	get := func(e *etree.Element) (string, bool) {
		a, _ := xmldoc.Attr(e, first)
		b, _ := xmldoc.Attr(e, second)
		return a + " " + b, true
	}
	return v.failingAt(path, noFailure, v.tree().each(lastStep(path), path, get, func(root *etree.Element, values []string) {
		for i, e := range resize(root, path, len(values)) {
			a, b, _ := strings.Cut(values[i], " ")
			e.CreateAttr(first, a)
			e.CreateAttr(second, b)
		}
	}))
}

// Occurrences selects the name of each element at a path. It is for a row that says how often the element is there.
func (v XMLView) Occurrences(path string) Selector {
	get := func(e *etree.Element) (string, bool) { return "<" + e.Tag + ">", true }
	set := func(root *etree.Element, values []string) { resize(root, path, len(values)) }
	return v.failingAt(path, noFailure, v.tree().each(lastStep(path), path, get, set))
}

// Order selects the names of the children of the first element at a path, in their order.
func (v XMLView) Order(path string) Selector {
	return v.failingAt(path, failureOf, Selector{
		Field: strings.TrimSuffix("order in "+lastStep(path), " in "),
		Get: func(s *Subject) (names []string, _ error) {
			root, err := v.read(s)
			if err != nil {
				return nil, err
			}
			if parents := find(root, path); len(parents) > 0 {
				for _, child := range parents[0].ChildElements() {
					names = append(names, child.Tag)
				}
			}
			return names, nil
		},
		Set: func(s *Subject, names []string) error {
			return v.edit(s, func(root *etree.Element) { arrange(resize(root, path, 1)[0], names) })
		},
	})
}

// arrange leaves the children of those names, in that order. It adds an empty one for a name that has none left.
func arrange(parent *etree.Element, names []string) {
	left := parent.ChildElements()
	for _, child := range left {
		parent.RemoveChild(child)
	}
	for _, name := range names {
		i := slices.IndexFunc(left, func(e *etree.Element) bool { return e.Tag == name })
		if i < 0 {
			parent.CreateElement(name).Space = parent.Space
			continue
		}
		parent.AddChild(left[i])
		left = slices.Delete(left, i, i+1)
	}
}

// Wrapped selects the text of each element at a path that has a type attribute, and whose content may be encrypted.
// The text stands in one inner element, or bare. Other content is given with its tags, so that it fits no value.
func (v XMLView) Wrapped(path, inner string) Selector {
	get := func(e *etree.Element) (string, bool) {
		text, children := xmldoc.Text(e), e.ChildElements()
		if len(children) == 1 && text == "" && strings.TrimPrefix(children[0].Tag, foreignMark) == inner {
			return xmldoc.Text(children[0]), true
		}
		for _, child := range children {
			text += "<" + child.Tag + ">" + xmldoc.Text(child)
		}
		return text, true
	}
	field := v.tree().each(lastStep(path), path, get, nil)
	field.Set = func(s *Subject, values []string) error {
		return v.edit(s, func(root *etree.Element) {
			had := len(find(root, path))
			for i, e := range resize(root, path, len(values)) {
				if had == 0 {
					setSealed(e, s.Encryption != nil)
				}
				e.Child = nil
				content := e.CreateElement(inner)
				content.Space = e.Space
				content.SetText(values[i])
			}
		})
	}
	return v.failingAt(path, wrapperFailure, field)
}

func wrapperFailure(e *etree.Element) error {
	kind, _ := xmldoc.Attr(e, "type")
	switch {
	case failureOf(e) != nil:
		return failureOf(e)
	case isSealed(e) && kind != "Encrypted":
		return fmt.Errorf(`%s holds EncryptedData but lacks type="Encrypted"`, e.Tag)
	case !isSealed(e) && kind == "Encrypted":
		return fmt.Errorf(`%s has type="Encrypted" but holds no EncryptedData`, e.Tag)
	}
	return nil
}

func setSealed(wrapper *etree.Element, sealed bool) {
	if sealed {
		wrapper.CreateAttr(sealedMark, "")
		setType(wrapper, "Encrypted")
	} else {
		wrapper.RemoveAttr(sealedMark)
		setType(wrapper, "Normal")
	}
}

// Encryption selects XMLEncrypted or XMLInClear for each element that Wrapped would, whether or not it can be opened.
func (v XMLView) Encryption(path string) Selector {
	get := func(e *etree.Element) (string, bool) {
		if isSealed(e) || failureOf(e) != nil {
			return XMLEncrypted, true
		}
		return XMLInClear, true
	}
	return v.tree().each("encryption of "+lastStep(path), path, get, func(root *etree.Element, values []string) {
		for i, e := range resize(root, path, len(values)) {
			setSealed(e, values[i] == XMLEncrypted)
		}
	}).Like(XMLInClear)
}

// URI selects an attribute that each element at a path must have, and that may be an encrypted URI. It gives an empty
// value for an element without it, and the reason in brackets for one that cannot be decrypted.
func (v XMLView) URI(path, name string) Selector {
	return v.uriField(path, name,
		func(_ *etree.Element, uri string, _ bool) string { return uri },
		func(value, _ string, encrypted bool) (string, bool) { return value, encrypted })
}

// URIEncryption selects XMLEncrypted or XMLInClear for each attribute that URI would. An attribute within encrypted
// content is encrypted too.
func (v XMLView) URIEncryption(path, name string) Selector {
	get := func(e *etree.Element, _ string, encrypted bool) string {
		for above := e.Parent(); above != nil; above = above.Parent() {
			encrypted = encrypted || isSealed(above)
		}
		if encrypted {
			return XMLEncrypted
		}
		return XMLInClear
	}
	field := v.uriField(path, name, get, func(value, uri string, _ bool) (string, bool) { return uri, value == XMLEncrypted })
	return field.Named("encryption of " + field.Field).Like(XMLInClear)
}

// uriField makes a selector from a URI's clear text, and whether the attribute is encrypted. set gives both anew.
func (v XMLView) uriField(
	path, name string,
	get func(e *etree.Element, uri string, encrypted bool) string,
	set func(value, uri string, encrypted bool) (string, bool),
) Selector {
	open := func(s *Subject, e *etree.Element) (string, bool) {
		text, _ := xmldoc.Attr(e, name)
		uri, encrypted, err := s.Encryption.DecryptURI(text)
		if err != nil {
			return "(" + err.Error() + ")", true
		}
		return uri, encrypted
	}
	return v.failingAt(path, noFailure, Selector{
		Field: strings.TrimSpace(lastStep(path) + " " + name),
		Get: func(s *Subject) (values []string, _ error) {
			root, err := v.read(s)
			if err != nil {
				return nil, err
			}
			for _, e := range find(root, path) {
				uri, encrypted := open(s, e)
				values = append(values, get(e, uri, encrypted))
			}
			return values, nil
		},
		Set: func(s *Subject, values []string) error {
			return v.edit(s, func(root *etree.Element) {
				if path == "" && len(values) != 1 { // the root itself stays
					root.RemoveAttr(name)
					return
				}
				for i, e := range resize(root, path, len(values)) {
					old, encrypted := open(s, e)
					uri, encrypted := set(values[i], old, encrypted || old == "")
					if encrypted {
						uri = s.Encryption.EncryptURI(uri)
					}
					e.CreateAttr(name, uri)
				}
			})
		},
	})
}
