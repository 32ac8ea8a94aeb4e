package kms

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/xmldoc"
)

func counting(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i)
	}
	return b
}

var (
	trk        = TransportKey{"AAAAAQ==", [32]byte(counting(32))}
	protection = Protection{trk, &TransportKey{"AAAAAg==", [32]byte{2}}}
	now        = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	initial    = Response{
		UserURI: "a&b<c>@example.org", KMSURI: "kms.example.org", ClientReqURL: "https://kms.example.org/keymanagement/identity/v1/init", Time: now,
		Certificate: &Certificate{"kms.example.org", 2592000, 7, counting(257), counting(65)},
	}
	provision = Response{
		UserURI: "alice", KMSURI: "kms.example.org", ClientReqURL: "https://kms.example.org/keymanagement/identity/v1/keyprov", Time: now,
		KeySets: []KeySet{
			{"sip:alice@example.org", [32]byte{1}, 1535, counting(257), counting(32), counting(65)},
			{"sip:video@example.org", [32]byte{2}, 1536, make([]byte, 257), make([]byte, 32), make([]byte, 65)},
		},
	}
)

func TestWrapReproducesRFC3394(t *testing.T) {
	key, err := hex.DecodeString("00112233445566778899AABBCCDDEEFF000102030405060708090A0B0C0D0E0F")
	testenv.Check(t, err)
	for size, want := range map[int]string{ // 4.3, 4.5 and 4.6
		16: "64E8C3F9CE0F5BA263E9777905818A2A93C8191E7D6E8AE7",
		24: "A8F9BC1612C68B3FF6E6F4FBE30E71E4769C8B80A32CB8958CD5D17D6B254DA1",
		32: "28C9F404C4B810F4CBCCB35CFB87F8263F5786E2D80ED326CBC7F0E71A99F43BFB988B9B7A02DD21",
	} {
		wrapped := wrap(trk.Key, key[:size])
		if got := fmt.Sprintf("%X", wrapped); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if got, err := unwrap(trk.Key, wrapped); err != nil || !bytes.Equal(got, key[:size]) {
			t.Errorf("unwrapped %x, %v", got, err)
		}
	}
}

func TestKeysArePaddedWithZerosAndTheirCount(t *testing.T) {
	for size, want := range map[int]string{257: "00000000000007", 65: "00000000000007", 32: "0000000000000008"} {
		if got := fmt.Sprintf("%x", pad(counting(size))[size:]); got != want {
			t.Errorf("after %d octets: got %s, want %s", size, got, want)
		}
	}
}

func TestOtherPaddingsAreRead(t *testing.T) {
	for _, c := range []struct {
		size    int
		padding string
		good    bool
	}{
		{32, "", true},
		{32, "\x08\x08\x08\x08\x08\x08\x08\x08", true},
		{65, "\x00\x00\x00\x00\x00\x00\x00", true},
		{65, "random\x07", true},
		{32, "two whole blocks", false},
	} {
		key := counting(c.size)
		e := xmlenc.NewEncrypted("EncryptedKey", kwAES256, trk.Name, wrap(trk.Key, append(key, c.padding...)))
		got, err := unwrapKey([]*etree.Element{e}, c.size, trk)
		if (err == nil) != c.good || c.good && !bytes.Equal(got, key) {
			t.Errorf("%d octets and %q: got %x, %v", c.size, c.padding, got, err)
		}
	}
	_, err := unpad(counting(64), eccsiPointSize)
	testenv.Fails(t, err, "wrong size")
}

func TestWithoutTheSecurityExtension(t *testing.T) {
	for _, want := range []Response{initial, provision} {
		if got, err := ParsePlain(want.MarshalPlain()); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	plain := provision.MarshalPlain()
	testenv.Contains(t, string(plain), `<UserSigningKeySSK xsi:type="KeyContentType">000102030405060708090A0B`)

	_, err := Parse(plain, protection)
	testenv.Fails(t, err, "SignedKmsResponse")
	_, err = ParsePlain(provision.Marshal(protection))
	testenv.Fails(t, err, "KmsResponse")
	_, err = ParsePlain(bytes.Replace(plain, []byte("1E1F<"), []byte("<"), 1))
	testenv.Fails(t, err, "UserSigningKeySSK in the KMS response: it has 30 octets, not 32")
}

func TestStreamwideKeysAreRead(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/test_key_prov_response.xml"))
	testenv.Check(t, err)
	r, err := ParsePlain(data)
	testenv.Check(t, err)
	if len(r.KeySets) != 1 || r.KeySets[0].PeriodNumber != 625 || r.KeySets[0].SSK[0] != 0xd3 {
		t.Errorf("got %+v", r)
	}
}

func TestDerive(t *testing.T) {
	shared, ink := SharedKey{[4]byte{0, 0, 0, 1}, [32]byte{1}}, SharedKey{[4]byte{0, 0, 0, 2}, [32]byte{2}}
	derived := func(name string, k SharedKey, input string) TransportKey {
		mac := hmac.New(sha256.New, k.Key[:])
		mac.Write([]byte(input))
		return TransportKey{name, [32]byte(mac.Sum(nil))}
	}
	want := Protection{derived("AAAAAQ==", shared, "\x51user\x00\x04\x00\x00\x00\x01\x00\x04"), new(derived("AAAAAg==", ink, "\x52user\x00\x04\x00\x00\x00\x02\x00\x04"))}
	if got := Derive("user", shared, &ink); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	want.InK = new(derived("AAAAAQ==", shared, "\x52user\x00\x04\x00\x00\x00\x01\x00\x04"))
	if got := Derive("user", shared, nil); !reflect.DeepEqual(got, want) {
		t.Errorf("without an InK: got %v, want %v", got, want)
	}
}

func TestRoundTrip(t *testing.T) {
	for _, p := range []Protection{protection, {TrK: trk}} {
		for _, want := range []Response{initial, provision} {
			if got, err := Parse(want.Marshal(p), p); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, %v; want %+v", got, err, want)
			}
		}
	}
}

func run(t *testing.T, program, debianPackage string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, program, debianPackage), args...)
	var problems bytes.Buffer
	cmd.Stderr = &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &problems)
	}
	return out
}

// The schema imports three namespaces and gives no files for them, so stand-ins declare the names that it uses.
// What is inside Signature and EncryptedKey is left to xmlsec1.
func TestResponsesFollowTheSchema(t *testing.T) {
	imported := func(namespace, path string) string {
		return fmt.Sprintf(`<import namespace=%q schemaLocation=%q/>`, namespace, (&url.URL{Path: filepath.ToSlash(path)}).String())
	}
	schema := func(namespace, content string) string {
		return testenv.File(t, "schema.xsd", `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="`+namespace+`">`+content+`</schema>`)
	}
	standIn := func(namespace, content string) string { return imported(namespace, schema(namespace, content)) }
	all := schema("urn:all", standIn(xmlsig.Namespace, `<element name="Signature"/>`)+standIn(xmlenc.Namespace, `<element name="EncryptedKey"/>`)+
		standIn("urn:3gpp:ns:mcsecKMSKRR:1.0", `<complexType name="KmsRedirectResponseType"/>`)+imported(namespace, testenv.Shared(t, "schemas/kms-interface.xsd")))
	for _, r := range []Response{initial, provision} {
		signed := testenv.File(t, "signed.xml", string(r.Marshal(protection)))
		plain := testenv.File(t, "plain.xml", string(r.MarshalPlain()))
		run(t, "xmllint", "libxml2-utils", "--noout", "--nonet", "--schema", all, signed, plain)
	}
}

func TestXmlsecVerifiesAndUnwraps(t *testing.T) {
	for _, r := range []Response{initial, provision} {
		for signer, p := range map[TransportKey]Protection{*protection.InK: protection, trk: {TrK: trk}} {
			run(t, "xmlsec1", "xmlsec1", "--verify", "--id-attr:Id", "KmsResponse", "--hmackey:"+signer.Name, testenv.File(t, "key", string(signer.Key[:])),
				testenv.File(t, "response.xml", string(r.Marshal(p))))
		}
	}
	root, err := xmldoc.Parse(provision.Marshal(protection))
	testenv.Check(t, err)
	s := provision.KeySets[0]
	for name, want := range map[string][]byte{
		"UserDecryptKey":    slices.Concat(s.DecryptKey, []byte{0, 0, 0, 0, 0, 0, 7}),
		"UserSigningKeySSK": slices.Concat(s.SSK, []byte{0, 0, 0, 0, 0, 0, 0, 8}),
		"UserPubTokenPVT":   slices.Concat(s.PVT, []byte{0, 0, 0, 0, 0, 0, 7}),
	} {
		e := root.FindElement("//" + name + "/EncryptedKey")
		e.Tag = "EncryptedData" // the same content, under the only name whose plain text xmlsec1 prints
		got := run(t, "xmlsec1", "xmlsec1", "--decrypt", "--aeskey:"+trk.Name, testenv.File(t, "key", string(trk.Key[:])), testenv.File(t, "key.xml", string(xmldoc.Marshal(e))))
		if !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, want %x", name, got, want)
		}
	}
}

func TestStreamwideCertificateIsRead(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/test_init_response.xml"))
	testenv.Check(t, err)
	r, err := ParsePlain(data)
	testenv.Check(t, err)
	if c := r.Certificate; r.Time.Unix() != 1620645782 || c.Period != 2592000 || len(c.PubEncKey) != sakkePointSize || len(c.PubAuthKey) != eccsiPointSize {
		t.Errorf("got %+v with %+v", r, c)
	}
}

func TestParseRefusesOtherKeysAndChangedContent(t *testing.T) {
	data := provision.Marshal(protection)
	_, err := Parse(bytes.Replace(data, []byte("1535"), []byte("1534"), 1), protection)
	if !errors.Is(err, xmlsig.ErrSignature) {
		t.Errorf("changed content: %v", err)
	}
	for want, p := range map[string]Protection{
		"SignatureValue is wrong":                                {trk, &TransportKey{Name: protection.InK.Name}},
		`KeyName is "AAAAAg=="`:                                  {TrK: trk},
		"UserDecryptKey in the KMS response: it does not unwrap": {TransportKey{Name: trk.Name}, protection.InK},
		`but the TrK is "other"`:                                 {TransportKey{"other", trk.Key}, protection.InK},
	} {
		_, err := Parse(data, p)
		testenv.Fails(t, err, want)
	}
}

// resigned signs a document again, so that what Parse does after the signature is reached.
func resigned(data []byte) []byte {
	root, err := xmldoc.Parse(data)
	if err != nil || xmldoc.Child(root, "KmsResponse") == nil {
		return data
	}
	for _, signature := range root.SelectElements("Signature") {
		root.RemoveChild(signature)
	}
	protection.Signer().SignElement(xmldoc.Child(root, "KmsResponse"), "id")
	return xmldoc.Marshal(root)
}

func TestParseNamesTheBadElement(t *testing.T) {
	for _, c := range []struct {
		r              Response
		from, to, want string
	}{
		{initial, "<KmsResponse ", "<KmsResponse xmlns='urn:other' ", "holds no KmsResponse"},
		{initial, "KmsInit", "KmsCertCache", "KmsMessage in the KMS response"},
		{initial, "2592000", "0", "UserKeyPeriod in the KMS response: it is zero"},
		{initial, "<PubAuthKey>", "<PubAuthKey>x", "PubAuthKey in"},
		{initial, "ClientReqUrl", "Other", "ClientReqUrl in the KMS response: it is missing"},
		{initial, "2026-03", "March", "Time in"},
		{provision, ">1535<", ">-1<", "KeyPeriodNo in the KMS response: invalid syntax"},
		{provision, "<UserID>", "<UserID>AAAA", "UserID in"},
		{provision, "kw-aes256", "kw-aes128", "the algorithm is"},
		{provision, "<CipherValue>", "<CipherValue>AAAA", "wrong size"},
		{provision, "<CipherValue>", "<CipherValue>!", "not base64"},
		{provision, "EncryptedKey", "Key", "does not hold one EncryptedKey"},
	} {
		_, err := Parse(resigned([]byte(strings.ReplaceAll(string(c.r.Marshal(protection)), c.from, c.to))), protection)
		testenv.Fails(t, err, c.want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(initial.Marshal(protection))
	f.Add(provision.Marshal(protection))
	f.Add(provision.MarshalPlain())
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := Parse(data, protection); err == nil && !reflect.DeepEqual(r, initial) && !reflect.DeepEqual(r, provision) {
			t.Errorf("a response that was never signed passes: %+v", r)
		}
		r, _ := Parse(resigned(data), protection)
		plain, _ := ParsePlain(data)
		for _, s := range append(r.KeySets, plain.KeySets...) {
			if len(s.DecryptKey) != sakkePointSize || len(s.SSK) != sskSize || len(s.PVT) != eccsiPointSize {
				t.Errorf("keys of the wrong size: %+v", s)
			}
		}
	})
}
