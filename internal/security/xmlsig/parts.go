package xmlsig

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

// SignedNamespace is that of a signature part (TS 24.379 F.6).
const SignedNamespace = "urn:3gpp:ns:mcpttSignedDoc:1.0"

// Part is an XML part of a SIP body.
type Part struct {
	ID      string // Content-ID, with its angle brackets
	Content []byte
}

// Sign returns the body of type mc.SignedType, with a signature over the octets of each part.
func (k *Key) Sign(parts ...Part) []byte {
	root := xmldoc.NewRoot(SignedNamespace, "signatures")
	for i, p := range parts {
		k.addSignature(root, "cid:"+url.PathEscape(bare(p.ID)), p.Content).CreateAttr("Id", fmt.Sprint("signature", i+1))
	}
	return xmldoc.Marshal(root)
}

// Verify checks that signatures, a body of type mc.SignedType, covers every part. Its errors match ErrSignature.
func (k *Key) Verify(signatures []byte, parts ...Part) error {
	root, err := xmldoc.ParseRoot(signatures, SignedNamespace, "signatures")
	if err != nil {
		return fmt.Errorf("the body %w: %s: %w", ErrSignature, mc.SignedType, err)
	}
	for i, p := range parts {
		if bare(p.ID) == "" {
			return fmt.Errorf("XML part %d %w: it has no Content-ID", i+1, ErrSignature)
		}
		if err := k.verify(root, p.IsAt, p.transformed); err != nil {
			return fmt.Errorf("part %.80q %w: %w", p.ID, ErrSignature, err)
		}
	}
	return nil
}

// HasSigned reports whether the key has made any of the signatures in a body of type mc.SignedType.
func (k *Key) HasSigned(signatures []byte) bool {
	root, _ := xmldoc.Parse(signatures) // one that cannot be read has none
	return slices.ContainsFunc(xmldoc.ChildrenIn(root, Namespace, "Signature"), func(signature *etree.Element) bool {
		return k.CheckValue(signature) == nil
	})
}

// IsAt reports whether a URI refers to the part. It takes the cid URL of RFC 2392, and the Content-ID itself,
// which is how TS 36.579-1 5.5.13.1 words it.
func (p Part) IsAt(uri string) bool {
	if scheme, rest, ok := strings.Cut(uri, ":"); ok && strings.EqualFold(scheme, "cid") {
		if id, err := url.PathUnescape(rest); err == nil && bare(id) == bare(p.ID) {
			return true
		}
	}
	return bare(uri) == bare(p.ID)
}

// CheckDigest checks the DigestValue of a Reference to the part as SHA-256, whatever method it names.
func (p Part) CheckDigest(reference *etree.Element) error {
	content, err := p.transformed(nil, xmldoc.Children(xmldoc.Child(reference, "Transforms"), "Transform"))
	if err != nil {
		return err
	}
	return checkDigestValue(reference, content)
}

func (p Part) transformed(_ *etree.Element, transforms []*etree.Element) ([]byte, error) {
	content := p.Content
	for _, transform := range transforms {
		if algorithm(transform) == enveloped {
			continue // the signature is in another part, so there is nothing to take out
		}
		root, err := xmldoc.Parse(content)
		if err != nil {
			return nil, err
		}
		if content, err = canonical(root, transform); err != nil {
			return nil, err
		}
	}
	return content, nil
}

func bare(id string) string { return strings.Trim(id, "<> \t") }
