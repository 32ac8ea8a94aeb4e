package kms

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/wire/xmldoc"
)

// Sizes in octets, with SAKKE parameter set 1 and P-256 (RFC 6509).
const (
	sakkePointSize = 257
	eccsiPointSize = 65
	sskSize        = 32
)

// Parse verifies a SignedKmsResponse of at most xmldoc.MaxSize, and unwraps its keys.
func Parse(data []byte, p Protection) (Response, error) {
	root, err := xmldoc.ParseRoot(data, namespace, "SignedKmsResponse")
	if err != nil {
		return Response{}, err
	}
	e := xmldoc.Child(root, "KmsResponse")
	if e == nil {
		return Response{}, errors.New("SignedKmsResponse holds no KmsResponse")
	}
	if err := p.Signer().VerifyElement(e); err != nil {
		return Response{}, err
	}
	return read(e, &p.TrK)
}

// ParsePlain reads a KmsResponse of at most xmldoc.MaxSize that comes without the security extension.
func ParsePlain(data []byte) (Response, error) {
	root, err := xmldoc.ParseRoot(data, namespace, "KmsResponse")
	if err != nil {
		return Response{}, err
	}
	return read(root, nil)
}

// read takes the keys in hex if trk is nil.
func read(e *etree.Element, trk *TransportKey) (Response, error) {
	var f fields
	r := Response{UserURI: f.text(e, "UserUri"), KMSURI: f.text(e, "KmsUri"), ClientReqURL: f.text(e, "ClientReqUrl"), Time: f.time(e, "Time")}
	message := xmldoc.Child(e, "KmsMessage")
	if c := xmldoc.Child(xmldoc.Child(message, "KmsInit"), "KmsCertificate"); c != nil {
		r.Certificate = &Certificate{
			URI: f.text(c, "KmsUri"), Period: f.number(c, "UserKeyPeriod"), Offset: f.number(c, "UserKeyOffset"),
			PubEncKey: f.hex(c, "PubEncKey"), PubAuthKey: f.hex(c, "PubAuthKey"),
		}
		if r.Certificate.Period == 0 {
			f.fail("UserKeyPeriod", errors.New("it is zero"))
		}
	} else if xmldoc.Child(message, "KmsKeyProv") == nil {
		f.fail("KmsMessage", errors.New("it holds neither a KmsInit with a KmsCertificate nor a KmsKeyProv"))
	}
	for _, s := range xmldoc.Children(xmldoc.Child(message, "KmsKeyProv"), "KmsKeySet") {
		r.KeySets = append(r.KeySets, KeySet{
			UserURI: f.text(s, "UserUri"), UID: f.uid(s, "UserID"), PeriodNumber: f.number(s, "KeyPeriodNo"),
			DecryptKey: f.key(s, "UserDecryptKey", sakkePointSize, trk),
			SSK:        f.key(s, "UserSigningKeySSK", sskSize, trk),
			PVT:        f.key(s, "UserPubTokenPVT", eccsiPointSize, trk),
		})
	}
	if f.err != nil {
		return Response{}, f.err
	}
	return r, nil
}

// fields reads mandatory elements, and keeps the first error.
type fields struct{ err error }

func (f *fields) fail(name string, err error) {
	if f.err == nil && err != nil {
		f.err = fmt.Errorf("%s in the KMS response: %w", name, err)
	}
}

func (f *fields) text(parent *etree.Element, name string) string {
	e := xmldoc.Child(parent, name)
	if e == nil {
		f.fail(name, errors.New("it is missing"))
	}
	return xmldoc.Text(e)
}

func (f *fields) number(parent *etree.Element, name string) uint64 {
	n, err := strconv.ParseUint(f.text(parent, name), 10, 64)
	f.fail(name, errors.Unwrap(err))
	return n
}

func (f *fields) hex(parent *etree.Element, name string) []byte {
	data, err := hex.DecodeString(f.text(parent, name))
	f.fail(name, err)
	return data
}

// time takes a time without a zone, as in the examples of TS 33.180, for UTC.
func (f *fields) time(parent *etree.Element, name string) time.Time {
	text := f.text(parent, name)
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t, err = time.Parse("2006-01-02T15:04:05", text)
	}
	f.fail(name, err)
	return t
}

// uid takes base64, as in the text of TS 33.180, and hex, as in its examples.
func (f *fields) uid(parent *etree.Element, name string) (uid [32]byte) {
	for _, decode := range []func(string) ([]byte, error){base64.StdEncoding.DecodeString, hex.DecodeString} {
		if data, err := decode(f.text(parent, name)); err == nil && len(data) == len(uid) {
			return [32]byte(data)
		}
	}
	f.fail(name, errors.New("it is not 32 octets in base64 or hex"))
	return uid
}

func (f *fields) key(parent *etree.Element, name string, size int, trk *TransportKey) []byte {
	if trk == nil {
		key := f.hex(parent, name)
		if len(key) != size {
			f.fail(name, fmt.Errorf("it has %d octets, not %d", len(key), size))
		}
		return key
	}
	key, err := unwrapKey(xmldoc.ChildrenIn(xmldoc.Child(parent, name), xmlenc.Namespace, "EncryptedKey"), size, *trk)
	f.fail(name, err)
	return key
}

func unwrapKey(found []*etree.Element, size int, trk TransportKey) ([]byte, error) {
	if len(found) != 1 {
		return nil, errors.New("it does not hold one EncryptedKey")
	}
	e := found[0]
	if method := xmldoc.Child(e, "EncryptionMethod"); method != nil {
		if algorithm, _ := xmldoc.Attr(method, "Algorithm"); algorithm != kwAES256 {
			return nil, fmt.Errorf("the algorithm is %.80q, not %s", algorithm, kwAES256)
		}
	}
	if name := xmldoc.Text(e.FindElement("KeyInfo/KeyName")); name != "" && !xmlenc.SameName(name, trk.Name) {
		return nil, fmt.Errorf("KeyName is %.40q, but the TrK is %q", name, trk.Name)
	}
	wrapped, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(xmldoc.Text(e.FindElement("CipherData/CipherValue"))), ""))
	if err != nil {
		return nil, errors.New("CipherValue is not base64")
	}
	padded, err := unwrap(trk.Key, wrapped)
	if err != nil {
		return nil, err
	}
	return unpad(padded, size)
}
