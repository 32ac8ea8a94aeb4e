package template

import (
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/xmldoc"
)

// The selectors of this file see an XML body as it crossed the wire, with nothing decrypted.
//
// A path is local names with slashes between them, from below the root. The empty path is the root,
// and a step ** stands for any number of levels.

type wireDocument struct{ root *etree.Element }

func wireRoot(s *Subject) (*etree.Element, error) {
	d, err := Parsed(s, func(s *Subject) (wireDocument, error) {
		root, err := xmldoc.Parse([]byte(s.Body()))
		return wireDocument{root}, err
	})
	return d.root, err
}

// editWire parses the body anew, and writes it back after the edit.
func editWire(s *Subject, edit func(root *etree.Element)) error {
	root, err := xmldoc.Parse([]byte(s.Body()))
	if err != nil {
		return err
	}
	edit(root)
	s.SetBody(string(xmldoc.Marshal(root)))
	return nil
}

// tree is a way to see an XML body.
type tree struct {
	read func(*Subject) (*etree.Element, error)
	edit func(*Subject, func(root *etree.Element)) error
}

var onTheWire = tree{wireRoot, editWire}

func find(root *etree.Element, path string) []*etree.Element {
	if path == "" {
		return []*etree.Element{root}
	}
	step, rest, _ := strings.Cut(path, "/")
	var found []*etree.Element
	if step == "**" {
		found = find(root, rest)
	}
	for _, child := range root.ChildElements() {
		switch step {
		case "**":
			found = append(found, find(child, path)...)
		case child.Tag:
			found = append(found, find(child, rest)...)
		}
	}
	return found
}

// resize leaves count elements at a path, and returns them. A new one is a copy of the last, if there is one.
func resize(root *etree.Element, path string, count int) []*etree.Element {
	found := find(root, path)
	for len(found) > count {
		last := found[len(found)-1]
		last.Parent().RemoveChild(last)
		found = found[:len(found)-1]
	}
	if len(found) == 0 && count > 0 {
		parent, name := root, path
		if i := strings.LastIndexByte(path, '/'); i >= 0 {
			name = path[i+1:]
			parent = resize(root, path[:i], max(len(find(root, path[:i])), 1))[0]
		}
		made := parent.CreateElement(name)
		made.Space = parent.Space
		found = append(found, made)
	}
	for len(found) < count {
		last := found[len(found)-1]
		next := last.Copy()
		last.Parent().InsertChildAt(last.Index()+1, next)
		found = append(found, next)
	}
	return found
}

func lastStep(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

// each makes a selector with a value for each element at a path. get is false for an element that has none.
func (t tree) each(field, path string, get func(*etree.Element) (string, bool), set func(*etree.Element, []string)) Selector {
	return Selector{
		Field: field,
		Get: func(s *Subject) (values []string, _ error) {
			root, err := t.read(s)
			if err != nil {
				return nil, err
			}
			for _, e := range find(root, path) {
				if value, has := get(e); has {
					values = append(values, value)
				}
			}
			return values, nil
		},
		Set: func(s *Subject, values []string) error {
			return t.edit(s, func(root *etree.Element) { set(root, values) })
		},
	}
}

func (t tree) element(path string) Selector {
	get := func(e *etree.Element) (string, bool) {
		var names []string
		for _, child := range e.ChildElements() {
			names = append(names, "<"+child.Tag+">")
		}
		return xmldoc.Text(e) + strings.Join(names, ""), true
	}
	return t.each(lastStep(path), path, get, func(root *etree.Element, values []string) {
		for i, e := range resize(root, path, len(values)) {
			if old, _ := get(e); old != values[i] {
				e.Child = nil
				e.SetText(values[i])
			}
		}
	})
}

func (t tree) attribute(path, name string) Selector {
	get := func(e *etree.Element) (string, bool) { return xmldoc.Attr(e, name) }
	return t.each(strings.TrimSpace(lastStep(path)+" "+name), path, get, func(root *etree.Element, values []string) {
		for i, e := range resize(root, path, max(len(find(root, path)), min(len(values), 1))) {
			if i < len(values) {
				e.CreateAttr(name, values[i])
			} else {
				e.RemoveAttr(name)
			}
		}
	})
}

// Root selects the root element as {namespace}name. Its row is the one that an unreadable body breaks.
var Root = Selector{
	Field: "root element",
	Get: func(s *Subject) ([]string, error) {
		root, err := wireRoot(s)
		if err != nil {
			return nil, fmt.Errorf("XML that cannot be read: %w", err)
		}
		return []string{"{" + root.NamespaceURI() + "}" + root.Tag}, nil
	},
	Set: func(s *Subject, values []string) error {
		return editWire(s, func(root *etree.Element) { _, root.Tag, _ = strings.Cut(strings.Join(values, ""), "}") })
	},
}

// Element selects the text of each element at a path. For one with children it gives their names, as in "<a><b>".
func Element(path string) Selector { return onTheWire.element(path) }

// Attribute selects an attribute of each element at a path.
func Attribute(path, name string) Selector { return onTheWire.attribute(path, name) }

// Fragments selects each element at a path as a document of its own. It is for a Body row.
func Fragments(path string) Selector {
	return onTheWire.each("content of "+lastStep(path), path, fragment, func(root *etree.Element, values []string) {
		for i, e := range resize(root, path, len(values)) {
			if next, err := xmldoc.Parse([]byte(values[i])); err == nil {
				e.Parent().InsertChildAt(e.Index(), next)
				e.Parent().RemoveChild(e)
			}
		}
	})
}

// fragment writes an element with the namespace declarations that are in force at it.
func fragment(e *etree.Element) (string, bool) {
	alone := e.Copy()
	for above := e.Parent(); above != nil; above = above.Parent() {
		for _, a := range above.Attr {
			if (a.Space == "xmlns" || a.FullKey() == "xmlns") && alone.SelectAttr(a.FullKey()) == nil {
				alone.CreateAttr(a.FullKey(), a.Value)
			}
		}
	}
	return string(xmldoc.Marshal(alone)), true
}
