// Package xmlenc encrypts the content of XML elements as TS 33.180 9.3.4 has it.
package xmlenc

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/security/kdf"
	"mcxbench/internal/wire/xmldoc"
)

// The namespaces of XML Encryption, and of XML Signature, whose KeyInfo it borrows.
const (
	Namespace          = "http://www.w3.org/2001/04/xmlenc#"
	SignatureNamespace = "http://www.w3.org/2000/09/xmldsig#"
)

// AES128GCM is the algorithm of an EncryptedData.
const AES128GCM = "http://www.w3.org/2009/xmlenc11#aes128-gcm"

// ErrDecrypt marks content that is encrypted and cannot be read.
var ErrDecrypt = errors.New("cannot be decrypted")

// CSK is a client-server key with its identifier.
type CSK struct {
	ID  [4]byte
	Key [16]byte
}

// Key protects the XML of one MC service user. A nil *Key writes clear text and reads nothing else.
type Key struct {
	name string
	aead cipher.AEAD
}

// NewKey derives the confidentiality key of a user from the CSK, which is the XPK of TS 33.180 F.1.4.
func NewKey(csk CSK, userID string) *Key {
	block, err := aes.NewCipher(kdf.ForUser(csk.Key[:], kdf.Confidentiality, userID, csk.ID)[16:])
	if err != nil {
		panic(err) // 16 octets are always a valid key
	}
	aead, err := cipher.NewGCMWithRandomNonce(block) // IV | ciphertext | tag, as in XML Encryption 1.1 5.2.4
	if err != nil {
		panic(err)
	}
	return &Key{name: base64.StdEncoding.EncodeToString(csk.ID[:]), aead: aead}
}

// AddValue appends <wrapper type="..."><inner>text</inner></wrapper> to parent, with its content protected.
func (k *Key) AddValue(parent *etree.Element, wrapper, inner, text string) {
	e := parent.CreateElement(wrapper)
	e.CreateElement(inner).SetText(text)
	k.seal(e)
}

func (k *Key) seal(e *etree.Element) {
	if k == nil {
		e.CreateAttr("type", "Normal")
		return
	}
	var plain bytes.Buffer
	for _, child := range slices.Clone(e.Child) {
		child.WriteTo(&plain, &etree.WriteSettings{CanonicalText: true})
		e.RemoveChild(child)
	}
	e.CreateAttr("type", "Encrypted")
	data := NewEncrypted("EncryptedData", AES128GCM, k.name, k.aead.Seal(nil, nil, plain.Bytes(), nil))
	data.CreateAttr("Type", Namespace+"Content")
	e.AddChild(data)
}

// NewEncrypted writes an EncryptedData or an EncryptedKey, which share one type.
func NewEncrypted(element, algorithm, keyName string, sealed []byte) *etree.Element {
	e, info := xmldoc.NewRoot(Namespace, element), xmldoc.NewRoot(SignatureNamespace, "KeyInfo")
	e.CreateElement("EncryptionMethod").CreateAttr("Algorithm", algorithm)
	info.CreateElement("KeyName").SetText(keyName)
	e.AddChild(info)
	e.CreateElement("CipherData").CreateElement("CipherValue").SetText(base64.StdEncoding.EncodeToString(sealed))
	return e
}

// Value returns the text that a wrapper holds in its inner element, or bare, and whether it was encrypted.
func (k *Key) Value(wrapper *etree.Element, inner string) (text string, encrypted bool, err error) {
	if encrypted, err = k.open(wrapper); err != nil {
		return "", encrypted, err
	}
	// Senders disagree on the namespace of what they encrypt, so the local name decides.
	if child := wrapper.SelectElement(inner); child != nil {
		return xmldoc.Text(child), encrypted, nil
	}
	return xmldoc.Text(wrapper), encrypted, nil
}

// open replaces the EncryptedData of e, if it has one, with the content that it stands for.
func (k *Key) open(e *etree.Element) (bool, error) {
	kind, _ := xmldoc.Attr(e, "type")
	data := e.SelectElement("EncryptedData")
	switch {
	case data == nil && kind != "Encrypted":
		return false, nil
	case data == nil || data.NamespaceURI() != Namespace:
		return true, fmt.Errorf("%s %w: it holds no EncryptedData in namespace %s", e.Tag, ErrDecrypt, Namespace)
	case kind != "Encrypted":
		return true, fmt.Errorf(`%s holds EncryptedData but lacks type="Encrypted"`, e.Tag)
	}
	content, err := k.decrypt(data)
	if err != nil {
		return true, fmt.Errorf("%s %w: %w", e.Tag, ErrDecrypt, err)
	}
	e.RemoveChild(data)
	for _, child := range slices.Clone(content.Child) {
		e.AddChild(child)
	}
	return true, nil
}

// decrypt needs only CipherData; the rest is checked where it is given (TS 24.281 F.3.3).
func (k *Key) decrypt(data *etree.Element) (*etree.Element, error) {
	if method := xmldoc.Child(data, "EncryptionMethod"); method != nil {
		if algorithm, _ := xmldoc.Attr(method, "Algorithm"); algorithm != AES128GCM {
			return nil, fmt.Errorf("the algorithm is %q, not %s", algorithm, AES128GCM)
		}
	}
	var name *etree.Element
	if info := data.SelectElement("KeyInfo"); info != nil {
		name = info.SelectElement("KeyName")
	}
	plain, err := k.unseal(xmldoc.Text(name), xmldoc.Text(xmldoc.Child(xmldoc.Child(data, "CipherData"), "CipherValue")))
	if err != nil {
		return nil, err
	}
	return parseContent(plain)
}

func parseContent(plain []byte) (*etree.Element, error) {
	return xmldoc.Parse(slices.Concat([]byte("<content>"), plain, []byte("</content>")))
}

// Name is the CSK-ID in base64.
func (k *Key) Name() string { return k.name }

// CheckContent says why the text of a CipherValue is not the content of an element under this key, or returns nil.
func (k *Key) CheckContent(cipherValue string) error {
	plain, err := k.unseal("", cipherValue)
	if err != nil {
		return err
	}
	_, err = parseContent(plain)
	return err
}

// CheckCipherText says why the pieces of an encrypted URI, in base64, are not under this key, or returns nil.
func (k *Key) CheckCipherText(iv, cipherText string) error {
	_, err := k.unseal("", iv, cipherText)
	return err
}

// Rekey moves every encrypted element under root from one user's key to another's.
func Rekey(root *etree.Element, from, to *Key) error {
	for _, e := range root.FindElements("//*[@type='Encrypted']") {
		if _, err := from.open(e); err != nil {
			return err
		}
		to.seal(e)
	}
	return nil
}

// Content returns the children of an element whose whole content may be encrypted, with no type attribute to say so.
func (k *Key) Content(e *etree.Element) (children []*etree.Element, encrypted bool, err error) {
	if e.SelectElement("EncryptedData") != nil {
		e.CreateAttr("type", "Encrypted")
	}
	encrypted, err = k.open(e)
	return e.ChildElements(), encrypted, err
}

// SealContent encrypts the whole content of an element that has no type attribute.
func (k *Key) SealContent(e *etree.Element) {
	k.seal(e)
	e.RemoveAttr("type")
}

// decode takes either base64 alphabet, padded or not: the examples of TS 33.180 differ from its text.
func decode(text string) ([]byte, error) {
	if data, err := base64.StdEncoding.DecodeString(text); err == nil {
		return data, nil
	}
	return base64.RawStdEncoding.DecodeString(toStandard.Replace(strings.Join(strings.Fields(text), "")))
}

var toStandard = strings.NewReplacer("-", "+", "_", "/", "=", "")

// SameName compares key names, which are base64 in either alphabet, padded or not.
func SameName(a, b string) bool { return toStandard.Replace(a) == toStandard.Replace(b) }

// unseal opens what the pieces hold together: IV, ciphertext and tag. keyName may be empty.
func (k *Key) unseal(keyName string, pieces ...string) ([]byte, error) {
	if k == nil {
		return nil, errors.New("the bench has no CSK")
	}
	if keyName != "" && keyName != k.name {
		if id, _ := decode(keyName); base64.StdEncoding.EncodeToString(id) != k.name {
			return nil, fmt.Errorf("KeyName is %.40q, but the CSK-ID gives %q", keyName, k.name)
		}
	}
	var sealed []byte
	for _, piece := range pieces {
		data, err := decode(piece)
		if err != nil {
			return nil, errors.New("the cipher text is not base64")
		}
		sealed = append(sealed, data...)
	}
	plain, err := k.aead.Open(nil, nil, sealed, nil)
	if err != nil {
		return nil, errors.New("the GCM tag is wrong, so the CSK or the MC service ID differs from the bench's")
	}
	return plain, nil
}
