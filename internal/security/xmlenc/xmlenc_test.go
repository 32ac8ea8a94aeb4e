package xmlenc

import (
	"encoding/hex"
	"errors"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/xmldoc"
)

const alice = "sip:alice@example.org"

var csk = CSK{ID: [4]byte{0x2d, 0xdd, 0x5b, 0xf0}, Key: [16]byte{1, 2, 3}}

func sealed(key *Key) string {
	root := xmldoc.NewRoot("urn:example", "root")
	key.AddValue(root, "id", "URI", "sip:b@example.org?x=<&>")
	return string(xmldoc.Marshal(root))
}

func wrapper(t *testing.T, document string) *etree.Element {
	t.Helper()
	root, err := xmldoc.Parse([]byte(document))
	testenv.Check(t, err)
	return xmldoc.Child(root, "id")
}

// The expected key is the last 16 octets that this gives:
// printf '\x51sip:alice@example.org\x00\x15\x2d\xdd\x5b\xf0\x00\x04' | openssl dgst -sha256 -mac HMAC -macopt hexkey:01020300000000000000000000000000
const aliceKey = "5862a55485cc6cc312117d3ccbfe2ad2"

func TestXmlsecDecryptsWithTheKeyOfAnnexF(t *testing.T) {
	xmlsec := testenv.Program(t, "xmlsec1", "xmlsec1")
	key, _ := hex.DecodeString(aliceKey)
	out, err := exec.Command(xmlsec, "--decrypt", "--aeskey:Ld1b8A==", testenv.File(t, "key", string(key)), testenv.File(t, "doc.xml", sealed(NewKey(csk, alice)))).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	testenv.Contains(t, string(out), "<URI>sip:b@example.org?x=&lt;&amp;&gt;</URI>")
}

func TestReadsWhatXmlsecEncrypts(t *testing.T) {
	xmlsec := testenv.Program(t, "xmlsec1", "xmlsec1")
	key, _ := hex.DecodeString(aliceKey)
	template := `<e:EncryptedData xmlns:e="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#Content">
		<e:EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
		<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>Ld1b8A==</KeyName></KeyInfo>
		<e:CipherData><e:CipherValue/></e:CipherData></e:EncryptedData>`
	out, err := exec.Command(xmlsec, "--encrypt", "--aeskey:Ld1b8A==", testenv.File(t, "key", string(key)), "--node-name", "urn:example:id",
		"--xml-data", testenv.File(t, "doc.xml", `<p:root xmlns:p="urn:example"><p:id type="Encrypted"> <p:URI>sip:someone-with-a-long-name@example.org</p:URI> </p:id></p:root>`),
		testenv.File(t, "template.xml", template)).Output()
	testenv.Check(t, err)
	got, encrypted, err := NewKey(csk, alice).Value(wrapper(t, string(out)), "URI")
	if got != "sip:someone-with-a-long-name@example.org" || !encrypted || err != nil {
		t.Errorf("got %q, %v, %v", got, encrypted, err)
	}
}

func TestOnlyCipherDataIsNeeded(t *testing.T) {
	key := NewKey(csk, alice)
	bare := regexp.MustCompile(`<EncryptionMethod.*</KeyInfo>| Type="[^"]*"`).ReplaceAllString(sealed(key), "")
	if got, _, err := key.Value(wrapper(t, bare), "URI"); err != nil || !strings.HasPrefix(got, "sip:b@") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	key := NewKey(csk, alice)
	good := sealed(key)
	for want, document := range map[string]string{
		"GCM tag is wrong": sealed(NewKey(csk, "sip:bob@example.org")),
		"KeyName":          sealed(NewKey(CSK{Key: csk.Key}, alice)),
		"algorithm":        strings.Replace(good, "aes128-gcm", "aes256-gcm", 1),
		"not base64":       strings.Replace(good, "<CipherValue>", "<CipherValue>!", 1),
		"no EncryptedData": strings.Replace(sealed(nil), "Normal", "Encrypted", 1),
	} {
		_, _, err := key.Value(wrapper(t, document), "URI")
		if testenv.Fails(t, err, want); !errors.Is(err, ErrDecrypt) {
			t.Errorf("%v is not ErrDecrypt", err)
		}
	}
}
