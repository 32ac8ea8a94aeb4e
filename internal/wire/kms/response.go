// Package kms codes the requests and responses of the key management server (TS 33.180 annex D, TS 36.579-1 5.5.4.10).
package kms

import (
	"encoding/base64"
	"fmt"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

const (
	namespace = "urn:3gpp:ns:mcsecKMSInterface:1.0"
	kwAES256  = xmlenc.Namespace + "kw-aes256"
)

// Certificate is a KmsCertificate. Its URI is the KmsUri, which goes into every UID.
type Certificate identity.Certificate

// KeySet is a KmsKeySet.
type KeySet identity.KeySet

// Response is a KmsInit if it has a Certificate, and else a KmsKeyProv.
type Response struct {
	UserURI, KMSURI, ClientReqURL string
	Time                          time.Time
	Certificate                   *Certificate
	KeySets                       []KeySet
}

// Marshal writes a SignedKmsResponse.
func (r Response) Marshal(p Protection) []byte {
	root := newRoot("SignedKmsResponse")
	e := root.CreateElement("KmsResponse")
	r.fill(e, &p.TrK)
	p.Signer().SignElement(e, "kmsResponse")
	return xmldoc.Marshal(root)
}

// MarshalPlain writes a KmsResponse without the security extension, which TS 33.180 D.1 makes optional.
func (r Response) MarshalPlain() []byte {
	root := newRoot("KmsResponse")
	r.fill(root, nil)
	return xmldoc.Marshal(root)
}

func newRoot(name string) *etree.Element {
	root := xmldoc.NewRoot(namespace, name)
	root.CreateAttr("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
	return root
}

// fill writes the keys in hex if trk is nil.
func (r Response) fill(e *etree.Element, trk *TransportKey) {
	e.CreateAttr("Version", "1.0.0")
	e.CreateElement("UserUri").SetText(r.UserURI)
	e.CreateElement("KmsUri").SetText(r.KMSURI)
	e.CreateElement("Time").SetText(r.Time.UTC().Format(time.RFC3339))
	e.CreateElement("ClientReqUrl").SetText(r.ClientReqURL)
	if message := e.CreateElement("KmsMessage"); r.Certificate != nil {
		r.Certificate.addTo(versioned(message, "KmsInit", "1.0.0"))
	} else {
		provision := versioned(message, "KmsKeyProv", "1.0.0")
		for _, s := range r.KeySets {
			s.addTo(provision, r.KMSURI, trk)
		}
	}
}

func versioned(parent *etree.Element, name, version string) *etree.Element {
	e := parent.CreateElement(name)
	e.CreateAttr("Version", version)
	return e
}

func (c Certificate) addTo(parent *etree.Element) {
	e := versioned(parent, "KmsCertificate", "1.1.0")
	e.CreateAttr("Role", "Root")
	e.CreateElement("CertUri").SetText("certificate1." + c.URI) // tsc_MCX_KMS_CertUri
	e.CreateElement("KmsUri").SetText(c.URI)
	e.CreateElement("Revoked").SetText("false")
	e.CreateElement("UserIdFormat").SetText("2")
	e.CreateElement("UserKeyPeriod").SetText(fmt.Sprint(c.Period))
	e.CreateElement("UserKeyOffset").SetText(fmt.Sprint(c.Offset))
	e.CreateElement("PubEncKey").SetText(fmt.Sprintf("%X", c.PubEncKey))
	e.CreateElement("PubAuthKey").SetText(fmt.Sprintf("%X", c.PubAuthKey))
}

func (s KeySet) addTo(parent *etree.Element, kmsURI string, trk *TransportKey) {
	e := versioned(parent, "KmsKeySet", "1.1.0")
	e.CreateElement("KmsUri").SetText(kmsURI)
	e.CreateElement("UserUri").SetText(s.UserURI)
	e.CreateElement("UserID").SetText(base64.StdEncoding.EncodeToString(s.UID[:])) // TS 33.180 D.3.3.2
	e.CreateElement("KeyPeriodNo").SetText(fmt.Sprint(s.PeriodNumber))
	e.CreateElement("Revoked").SetText("false")
	addKey(e, "UserDecryptKey", s.DecryptKey, trk)
	addKey(e, "UserSigningKeySSK", s.SSK, trk)
	addKey(e, "UserPubTokenPVT", s.PVT, trk)
}

func addKey(parent *etree.Element, name string, key []byte, trk *TransportKey) {
	e := parent.CreateElement(name)
	if trk == nil {
		e.CreateAttr("xsi:type", "KeyContentType")
		e.SetText(fmt.Sprintf("%X", key))
		return
	}
	e.CreateAttr("xsi:type", "EncKeyContentType")
	e.AddChild(xmlenc.NewEncrypted("EncryptedKey", kwAES256, trk.Name, wrap(trk.Key, pad(key))))
}
