package xmlsig

import (
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/xmldoc"
)

const enveloped = Namespace + "enveloped-signature"

// SignElement gives e that Id, and appends its Signature to the parent of e.
func (k *Key) SignElement(e *etree.Element, id string) {
	e.CreateAttr("Id", id)
	k.addSignature(e.Parent(), "#"+id, mustCanonical(e))
}

// VerifyElement checks the Signature beside e, a child of the root. It may refer to e, as in TS 36.579-1 5.5.4.10,
// or to the root, as in TS 33.180 D.3.4. Its errors match ErrSignature.
func (k *Key) VerifyElement(e *etree.Element) error {
	root := e.Parent()
	var target *etree.Element
	points := func(uri string) bool {
		for _, target = range []*etree.Element{e, root} {
			if id, ok := xmldoc.Attr(target, "Id"); ok && uri == "#"+id {
				return true
			}
		}
		return uri == ""
	}
	content := func(signature *etree.Element, transforms []*etree.Element) ([]byte, error) {
		if target == root {
			target = root.Copy()
			target.RemoveChildAt(signature.Index())
		}
		switch transforms = slices.DeleteFunc(transforms, func(t *etree.Element) bool { return algorithm(t) == enveloped }); len(transforms) {
		case 0:
			return canonical(target, nil)
		case 1:
			return canonical(target, transforms[0])
		}
		return nil, fmt.Errorf("%d transforms, where one canonicalisation is expected", len(transforms))
	}
	if err := k.verify(root, points, content); err != nil {
		return fmt.Errorf("%s %w: %w", e.Tag, ErrSignature, err)
	}
	return nil
}
