package template

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/wire/xmldoc"
)

// A value that only a key can check is selected with the outcome after it, as in "q83v (verifies)".
const verifies = " (verifies)"

// Verifies wants such a value to be right, each time that it is there. words say what it is.
func Verifies(words string) Matcher {
	return ListRule(Words(words), func(got []string, _ Context) bool {
		return len(got) > 0 && !slices.ContainsFunc(got, func(g string) bool { return !strings.HasSuffix(g, verifies) })
	})
}

func withOutcome(value string, err error) string {
	const shown = 12
	if len(value) > shown {
		value = fmt.Sprintf("%.*s...", shown, value)
	}
	if err != nil {
		return fmt.Sprintf("%s (fails: %v)", value, err)
	}
	return value + verifies
}

// zeroOctets are 32 octets in base64: a well-formed digest, signature or cipher text that is never the right one.
const zeroOctets = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA="

// verifiedElement selects the text of a child that each of the parents must have once, with what check says of it.
func verifiedElement(parents, name string, check func(*Subject, *etree.Element) error) Selector {
	return Selector{
		Field: name, Samples: []string{zeroOctets},
		Get: func(s *Subject) (values []string, _ error) {
			root, err := wireRoot(s)
			if err != nil {
				return nil, err
			}
			for _, parent := range find(root, parents) {
				found := find(parent, name)
				if len(found) != 1 {
					values = append(values, fmt.Sprintf("%d in a %s", len(found), parent.Tag))
					continue
				}
				values = append(values, withOutcome(xmldoc.Text(found[0]), check(s, found[0])))
			}
			return values, nil
		},
		Set: func(s *Subject, values []string) error {
			return editWire(s, func(root *etree.Element) {
				for i, e := range resize(root, parents+"/"+name, len(values)) {
					if !strings.HasSuffix(values[i], verifies) {
						e.SetText(values[i])
					}
				}
			})
		},
	}
}

// RootNamespace selects that of the root element.
var RootNamespace = onTheWire.each("namespace", "",
	func(e *etree.Element) (string, bool) { return e.NamespaceURI(), true },
	func(root *etree.Element, values []string) {
		root.CreateAttr(strings.TrimSuffix("xmlns:"+root.Space, ":"), strings.Join(values, ""))
	})

// CipherValue selects that of an EncryptedData, for Verifies.
var CipherValue = verifiedElement("CipherData", "CipherValue", func(s *Subject, e *etree.Element) error {
	return s.Encryption.CheckContent(xmldoc.Text(e))
})

// The selectors of a signature part. They see it whole, since a canonical form depends on what stands around it.
var (
	// SignatureValues selects that of each Signature, for Verifies.
	SignatureValues = verifiedElement("Signature", "SignatureValue", func(s *Subject, e *etree.Element) error {
		return s.Integrity.CheckValue(e.Parent())
	})
	// DigestValues selects that of each Reference, for Verifies.
	DigestValues = renewing(verifiedElement("Signature/SignedInfo/Reference", "DigestValue", checkDigest))
	// ReferenceURIs selects that of each Reference. They compare with Content-IDs.
	ReferenceURIs = renewing(Attribute("Signature/SignedInfo/Reference", "URI")).ComparedBy(refersTo)
	// Signatures selects each Signature, for a Body row.
	Signatures = renewing(Fragments("Signature"))
)

func refersTo(uri, contentID string) bool { return xmlsig.Part{ID: contentID}.IsAt(uri) }

func checkDigest(s *Subject, digest *etree.Element) error {
	parts, err := partsOf(s)
	if err != nil {
		return err
	}
	reference := digest.Parent()
	uri, _ := xmldoc.Attr(reference, "URI")
	err = errors.New("no part has that Content-ID")
	for _, p := range parts {
		if p.ID == "" || !refersTo(uri, p.ID) {
			continue
		}
		err = xmlsig.Part{ID: p.ID, Content: p.Content}.CheckDigest(reference)
		if err != nil {
			break
		}
	}
	return err
}

// renewing makes Set sign each SignedInfo again, so that nothing is wrong but what it has written.
func renewing(field Selector) Selector {
	set := field.Set
	field.Set = func(s *Subject, values []string) error {
		if err := set(s, values); err != nil {
			return err
		}
		return editWire(s, func(root *etree.Element) {
			for _, signature := range find(root, "Signature") {
				_ = s.Integrity.Renew(signature) // one that is too broken for that keeps its old value
			}
		})
	}
	return field
}
