package xmlsig

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/xmldoc"
)

var (
	csk = xmlenc.CSK{
		ID:  [4]byte{0x2d, 0xdd, 0x5b, 0xf0},
		Key: [16]byte{0xe0, 0x6e, 0x65, 0x10, 0x61, 0x83, 0x54, 0x73, 0x42, 0xd3, 0xe8, 0xa6, 0xce, 0x25, 0x40, 0xa8},
	}
	key      = NewKey(csk, "sip:alice@example.org")
	info     = Part{"<info@example.org>", []byte("<?xml version='1.0'?>\r\n<a  z='1' b=\"&lt;\" xmlns='urn:a' xmlns:u='urn:u'>\r\n<!-- c --><b/></a>")}
	location = Part{"<location/1@example.org>", []byte("<location/>")}

	canonicalisations = []string{
		"http://www.w3.org/TR/2001/REC-xml-c14n-20010315", "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments",
		"http://www.w3.org/2006/12/xml-c14n11", "http://www.w3.org/2006/12/xml-c14n11#WithComments",
		"http://www.w3.org/2001/10/xml-exc-c14n#", "http://www.w3.org/2001/10/xml-exc-c14n#WithComments",
	}
)

func TestKeyIsDerivedWithFC52(t *testing.T) {
	k := NewKey(csk, "sip:alice@streamwide.com")
	if got := hex.EncodeToString(k.secret); got != "26334e26b9def44f8502c3854c22e664" || k.name != "Ld1b8A==" {
		t.Errorf("got key %s named %s", got, k.name)
	}
}

func xmlsec(t *testing.T, document string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, "xmlsec1", "xmlsec1"), append(args,
		"--hmackey:"+key.name, testenv.File(t, "key", string(key.secret)),
		"--url-map:cid:info@example.org", testenv.File(t, "info", string(info.Content)),
		"--url-map:cid:location/1@example.org", testenv.File(t, "location", string(location.Content)),
		testenv.File(t, "document.xml", document))...)
	var problems bytes.Buffer
	cmd.Stderr = &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("xmlsec1: %v\n%s\n%s", err, &problems, document)
	}
	return out
}

// template is a Signature for xmlsec1 to fill in, with a prefix, white space and a comment that ours lack.
func template(method, uri, transforms string) string {
	return fmt.Sprintf(`<ds:Signature xmlns:ds=%q>
 <ds:SignedInfo xmlns:spare="urn:inner"> <!-- note -->
  <ds:CanonicalizationMethod Algorithm=%q/>
  <ds:SignatureMethod Algorithm=%q><ds:HMACOutputLength>256</ds:HMACOutputLength></ds:SignatureMethod>
  <ds:Reference URI=%q>%s<ds:DigestMethod Algorithm=%q/><ds:DigestValue/></ds:Reference>
 </ds:SignedInfo>
 <ds:SignatureValue/><ds:KeyInfo><ds:KeyName>%s</ds:KeyName></ds:KeyInfo>
</ds:Signature>`, Namespace, method, HMACSHA256, uri, transforms, SHA256, key.name)
}

func transforms(algorithms ...string) string {
	return `<ds:Transforms><ds:Transform Algorithm="` + strings.Join(algorithms, `"/><ds:Transform Algorithm="`) + `"/></ds:Transforms>`
}

func TestXmlsecVerifiesOurParts(t *testing.T) {
	signed := string(key.Sign(info, location))
	for _, id := range []string{"signature1", "signature2"} {
		xmlsec(t, signed, "--verify", "--node-xpath", "//*[@Id='"+id+"']")
	}
}

func TestPartsSignedByXmlsecVerify(t *testing.T) {
	for _, method := range canonicalisations {
		for _, transform := range []string{"", transforms(method)} {
			signed := xmlsec(t, `<signatures xmlns="`+SignedNamespace+`" xmlns:spare="urn:outer" xmlns:more="urn:more" xml:lang="en">`+
				template(method, "cid:info@example.org", transform)+`</signatures>`, "--sign")
			if err := key.Verify(signed, info); err != nil {
				t.Errorf("%s with transform %q: %v", method, transform, err)
			}
			testenv.Fails(t, key.Verify(signed, Part{info.ID, location.Content}), "DigestValue is wrong")
		}
	}
}

func TestElementsSignedByXmlsecVerify(t *testing.T) {
	exclusive := canonicalisations[4]
	listed := `<ds:Transforms><ds:Transform Algorithm="` + exclusive + `"><InclusiveNamespaces xmlns="` + exclusive + `" PrefixList="u"/></ds:Transform></ds:Transforms>`
	for _, c := range []struct{ uri, transforms string }{
		{"#inner", ""}, {"#inner", transforms(exclusive)}, {"#inner", listed}, {"#outer", transforms(enveloped)}, {"", transforms(enveloped, exclusive)},
	} {
		signed := xmlsec(t, `<Signed xmlns="urn:a" xmlns:u="urn:u" Id="outer"> <Request Id="inner"><User>alice</User></Request> `+
			template(exclusive, c.uri, c.transforms)+` </Signed>`, "--sign", "--id-attr:Id", "Signed", "--id-attr:Id", "Request")
		root, err := xmldoc.Parse(signed)
		testenv.Check(t, err)
		request := xmldoc.Child(root, "Request")
		if err := key.VerifyElement(request); err != nil {
			t.Errorf("%v: %v", c, err)
		}
		xmldoc.Child(request, "User").SetText("bob")
		testenv.Fails(t, key.VerifyElement(request), "Request has no valid signature", "DigestValue is wrong")
	}
}

func TestVerifyNamesPartAndCause(t *testing.T) {
	signed := string(key.Sign(info, location))
	testenv.Check(t, key.Verify([]byte(signed), location, info))
	edit := func(from, to string) string { return strings.Replace(signed, from, to, 1) }
	for _, c := range []struct {
		key    *Key
		signed string
		part   Part
		want   string
	}{
		{key, signed, Part{info.ID, append([]byte(" "), info.Content...)}, `part "<info@example.org>" has no valid signature: DigestValue is wrong`},
		{key, signed, Part{"<other@example.org>", info.Content}, "refers to it"},
		{key, signed, Part{"", info.Content}, "no Content-ID"},
		{NewKey(csk, "sip:bob@example.org"), signed, info, "SignatureValue is wrong"},
		{NewKey(xmlenc.CSK{Key: csk.Key}, "sip:alice@example.org"), signed, info, `KeyName is "Ld1b8A=="`},
		{nil, signed, info, "no CSK"},
		{key, edit("cid:info", "cid:other"), Part{"<other@example.org>", info.Content}, "SignatureValue is wrong"},
		{key, edit("hmac-sha256", "hmac-md5"), info, "SignatureMethod is"},
		{key, edit(`hmac-sha256"/>`, `hmac-sha256"><HMACOutputLength>8</HMACOutputLength></SignatureMethod>`), info, "HMACOutputLength"},
		{key, edit("REC-xml-c14n", "other"), info, "not a known canonicalisation"},
		{key, edit("<SignatureValue>", "<SignatureValue>!"), info, "SignatureValue is not 32 octets"},
		{key, edit(SignedNamespace, "urn:other"), info, "the root is"},
		{key, "", info, "not well-formed"},
	} {
		err := c.key.Verify([]byte(c.signed), c.part)
		testenv.Fails(t, err, c.want)
		if !errors.Is(err, ErrSignature) {
			t.Errorf("%v does not match ErrSignature", err)
		}
	}
}

func FuzzVerify(f *testing.F) {
	f.Add(key.Sign(info, location), info.Content)
	for _, method := range canonicalisations {
		f.Add([]byte(`<signatures xmlns="`+SignedNamespace+`">`+template(method, "cid:info@example.org", transforms(method))+`</signatures>`), info.Content)
	}
	f.Fuzz(func(t *testing.T, signatures, content []byte) {
		switch err := key.Verify(signatures, Part{info.ID, content}); {
		case err == nil && !bytes.Equal(content, info.Content):
			t.Errorf("content that was never signed passes: %q", content)
		case err != nil && !errors.Is(err, ErrSignature):
			t.Errorf("%v does not match ErrSignature", err)
		}
	})
}
