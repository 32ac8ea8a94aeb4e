// Package xmldoc reads and writes the XML bodies of SIP messages, within limits and by namespace.
package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits of Parse.
const (
	MaxSize  = 64 << 10
	MaxDepth = 32
)

// Parse returns the root of a well-formed document that has no DTD.
func Parse(data []byte) (*etree.Element, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("XML of %d bytes is over the limit of %d", len(data), MaxSize)
	}
	if root := parsePlain(string(data)); root != nil {
		return root, nil
	}
	return parseAny(data)
}

func parseAny(data []byte) (*etree.Element, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("XML encoding: %w", err)
	}
	if err := checkForm(data); err != nil {
		return nil, fmt.Errorf("XML is not well-formed: %w", err)
	}
	doc := etree.NewDocument()
	doc.ReadSettings.CharsetReader, doc.ReadSettings.PreserveDuplicateAttrs = charsetReader, true
	if err := doc.ReadFromBytes(data); err != nil {
		return nil, fmt.Errorf("XML is not well-formed: %w", err)
	}
	if err := checkAttributes(doc.Root()); err != nil {
		return nil, fmt.Errorf("XML is not well-formed: %w", err)
	}
	return doc.Root(), nil
}

// checkAttributes is the rule of XML 1.0 3.1 that encoding/xml leaves out.
func checkAttributes(e *etree.Element) error {
	seen := map[string]bool{}
	for _, a := range e.Attr {
		if seen[a.FullKey()] {
			return fmt.Errorf("%.80s has the attribute %.80s twice", e.Tag, a.FullKey())
		}
		seen[a.FullKey()] = true
	}
	for child := range e.ChildElementsSeq() {
		if err := checkAttributes(child); err != nil {
			return err
		}
	}
	return nil
}

// checkForm makes the checks that etree leaves out.
func checkForm(data []byte) error {
	d := xml.NewDecoder(bytes.NewReader(data))
	d.CharsetReader = charsetReader
	depth, roots := 0, 0
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if depth == 0 {
				roots++
			}
			if depth++; depth > MaxDepth {
				return fmt.Errorf("elements nest deeper than %d", MaxDepth)
			}
		case xml.EndElement:
			depth--
		case xml.Directive:
			return errors.New("a DTD is not allowed")
		case xml.CharData:
			if depth == 0 && len(bytes.TrimSpace(t)) > 0 {
				return errors.New("text outside the root element")
			}
		}
	}
	if roots != 1 {
		return fmt.Errorf("%d root elements", roots)
	}
	return nil
}

func charsetReader(label string, in io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(label), "utf-16") {
		return in, nil // converted already, by its byte-order mark
	}
	enc, err := ianaindex.IANA.Encoding(label)
	if err != nil || enc == nil {
		return nil, fmt.Errorf("unknown encoding %q", label)
	}
	return enc.NewDecoder().Reader(in), nil
}

// ParseRoot is Parse for a document whose root must have the given name.
func ParseRoot(data []byte, namespace, name string) (*etree.Element, error) {
	root, err := Parse(data)
	if err != nil {
		return nil, err
	}
	if root.Tag != name || root.NamespaceURI() != namespace {
		return nil, fmt.Errorf("the root is %s in namespace %q, not %s in %q", root.Tag, root.NamespaceURI(), name, namespace)
	}
	return root, nil
}

// NewRoot starts a document in a default namespace.
func NewRoot(namespace, name string) *etree.Element {
	root := etree.NewElement(name)
	root.CreateAttr("xmlns", namespace)
	return root
}

// Marshal writes root as a UTF-8 document.
func Marshal(root *etree.Element) []byte {
	var b bytes.Buffer
	b.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\r\n")
	root.WriteTo(&b, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	return b.Bytes()
}

// Children returns the children of that name in the parent's own namespace, whatever their prefix.
// A nil parent has none.
func Children(parent *etree.Element, name string) []*etree.Element {
	if parent == nil {
		return nil
	}
	return ChildrenIn(parent, parent.NamespaceURI(), name)
}

// ChildrenIn is Children for any namespace.
func ChildrenIn(parent *etree.Element, namespace, name string) []*etree.Element {
	if parent == nil {
		return nil
	}
	var found []*etree.Element
	for child := range parent.ChildElementsSeq() {
		if child.Tag == name && child.NamespaceURI() == namespace {
			found = append(found, child)
		}
	}
	return found
}

// Child returns the first of Children, or nil.
func Child(parent *etree.Element, name string) *etree.Element {
	if parent == nil {
		return nil
	}
	for child := range parent.ChildElementsSeq() {
		if child.Tag == name && child.NamespaceURI() == parent.NamespaceURI() {
			return child
		}
	}
	return nil
}

// Attr returns an attribute that has no prefix.
func Attr(e *etree.Element, name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Space == "" && a.Key == name {
			return a.Value, true
		}
	}
	return "", false
}

// Text returns the text of e without the white space around it. A nil e has none.
// Comments and processing instructions may stand anywhere in it (XML 1.0 2.5 and 2.6).
func Text(e *etree.Element) string {
	if e == nil {
		return ""
	}
	if len(e.Child) == 1 {
		return strings.TrimSpace(e.Text())
	}
	var text strings.Builder
	for _, child := range e.Child {
		if data, isText := child.(*etree.CharData); isText {
			text.WriteString(data.Data)
		}
	}
	return strings.TrimSpace(text.String())
}
