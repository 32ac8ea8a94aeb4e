// Package xmlsig makes and checks the HMAC-SHA-256 XML signatures of TS 33.180 9.3.5 and annex D.
package xmlsig

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/kdf"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// Namespace is that of XML Signature.
const Namespace = xmlenc.SignatureNamespace

// The algorithms of a signature and of a digest.
const (
	HMACSHA256 = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"
	SHA256     = xmlenc.Namespace + "sha256"
)

// ErrSignature marks content whose signature is missing, unreadable or wrong.
var ErrSignature = errors.New("has no valid signature")

var errNoKey = errors.New("the bench has no CSK")

// Key signs and verifies. A nil *Key verifies nothing.
type Key struct {
	name   string
	secret []byte
}

// NewKey derives the integrity key of a user from the CSK, which is the XPK of TS 33.180 F.1.4.
func NewKey(csk xmlenc.CSK, userID string) *Key {
	return NamedKey(base64.StdEncoding.EncodeToString(csk.ID[:]), kdf.ForUser(csk.Key[:], kdf.Integrity, userID, csk.ID)[16:])
}

// NamedKey uses secret as it is, with name as its KeyName.
func NamedKey(name string, secret []byte) *Key { return &Key{name, secret} }

// addSignature appends to parent the Signature of the content at uri.
func (k *Key) addSignature(parent *etree.Element, uri string, content []byte) *etree.Element {
	signature := xmldoc.NewRoot(Namespace, "Signature")
	parent.AddChild(signature)
	info := signature.CreateElement("SignedInfo")
	info.CreateElement("CanonicalizationMethod").CreateAttr("Algorithm", string(inclusive))
	info.CreateElement("SignatureMethod").CreateAttr("Algorithm", HMACSHA256)
	reference := info.CreateElement("Reference")
	reference.CreateAttr("URI", uri)
	reference.CreateElement("DigestMethod").CreateAttr("Algorithm", SHA256)
	digest := sha256.Sum256(content)
	reference.CreateElement("DigestValue").SetText(base64.StdEncoding.EncodeToString(digest[:]))
	signature.CreateElement("SignatureValue").SetText(base64.StdEncoding.EncodeToString(k.mac(mustCanonical(info))))
	signature.CreateElement("KeyInfo").CreateElement("KeyName").SetText(k.name)
	return signature
}

func (k *Key) mac(data []byte) []byte {
	mac := hmac.New(sha256.New, k.secret)
	mac.Write(data)
	return mac.Sum(nil)
}

// checkSignedInfo shows that the holder of the key wrote the references of a Signature.
// The methods and the key's name are checked where they are given (TS 33.180 9.3.5).
func (k *Key) checkSignedInfo(signature *etree.Element) error {
	if k == nil {
		return errNoKey
	}
	info := xmldoc.Child(signature, "SignedInfo")
	method := xmldoc.Child(info, "SignatureMethod")
	if err := checkAlgorithm(method, HMACSHA256); err != nil {
		return err
	}
	if bits := xmldoc.Text(xmldoc.Child(method, "HMACOutputLength")); bits != "" && bits != "256" {
		return fmt.Errorf("HMACOutputLength is %.20q, not 256", bits)
	}
	if name := xmldoc.Text(xmldoc.Child(xmldoc.Child(signature, "KeyInfo"), "KeyName")); name != "" && !xmlenc.SameName(name, k.name) {
		return fmt.Errorf("KeyName is %.40q, not %q", name, k.name)
	}
	return k.CheckValue(signature)
}

// CheckValue checks the SignatureValue of a Signature as HMAC-SHA-256, whatever method and key it names.
func (k *Key) CheckValue(signature *etree.Element) error {
	want, err := k.value(signature)
	if err != nil {
		return err
	}
	const cause = "the key or the identity that it is derived for differs, or SignedInfo was changed"
	return checkValue(signature, "SignatureValue", want, cause)
}

// Renew makes the SignatureValue of a Signature fit its SignedInfo again.
func (k *Key) Renew(signature *etree.Element) error {
	value, err := k.value(signature)
	if err != nil {
		return err
	}
	for _, e := range xmldoc.Children(signature, "SignatureValue") {
		e.SetText(base64.StdEncoding.EncodeToString(value))
	}
	return nil
}

func (k *Key) value(signature *etree.Element) ([]byte, error) {
	info := xmldoc.Child(signature, "SignedInfo")
	switch {
	case k == nil:
		return nil, errNoKey
	case info == nil:
		return nil, errors.New("there is no SignedInfo")
	}
	signed, err := canonical(info, xmldoc.Child(info, "CanonicalizationMethod"))
	if err != nil {
		return nil, err
	}
	return k.mac(signed), nil
}

func checkDigest(reference *etree.Element, content []byte) error {
	if err := checkAlgorithm(xmldoc.Child(reference, "DigestMethod"), SHA256); err != nil {
		return err
	}
	return checkDigestValue(reference, content)
}

func checkDigestValue(reference *etree.Element, content []byte) error {
	digest := sha256.Sum256(content)
	return checkValue(reference, "DigestValue", digest[:], "the content is not what was signed")
}

func checkAlgorithm(method *etree.Element, want string) error {
	if method != nil && algorithm(method) != want {
		return fmt.Errorf("%s is %.80q, not %s", method.Tag, algorithm(method), want)
	}
	return nil
}

func checkValue(parent *etree.Element, name string, want []byte, cause string) error {
	got, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(xmldoc.Text(xmldoc.Child(parent, name))), ""))
	switch {
	case err != nil || len(got) != len(want):
		return fmt.Errorf("%s is not %d octets in base64", name, len(want))
	case !hmac.Equal(got, want):
		return fmt.Errorf("%s is wrong, so %s", name, cause)
	}
	return nil
}

func algorithm(method *etree.Element) string {
	uri, _ := xmldoc.Attr(method, "Algorithm")
	return uri
}

// verify checks each reference that points at some content, in the signatures under parent. There must be one.
func (k *Key) verify(parent *etree.Element, points func(uri string) bool, content func(signature *etree.Element, transforms []*etree.Element) ([]byte, error)) error {
	covered := false
	for _, signature := range xmldoc.ChildrenIn(parent, Namespace, "Signature") {
		for _, reference := range xmldoc.Children(xmldoc.Child(signature, "SignedInfo"), "Reference") {
			if uri, ok := xmldoc.Attr(reference, "URI"); !ok || !points(uri) {
				continue
			}
			if err := k.checkSignedInfo(signature); err != nil {
				return err
			}
			signed, err := content(signature, xmldoc.Children(xmldoc.Child(reference, "Transforms"), "Transform"))
			if err != nil {
				return err
			}
			if err := checkDigest(reference, signed); err != nil {
				return err
			}
			covered = true
		}
	}
	if !covered {
		return fmt.Errorf("no Signature in namespace %s refers to it", Namespace)
	}
	return nil
}
