package template

import (
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

var (
	protectingCSK = xmlenc.CSK{ID: [4]byte{0x20, 0, 0, 1}, Key: [16]byte{1}}
	signedInfo    = xmlsig.Part{ID: "<info@example.org>", Content: []byte("<info/>")}
	signedReport  = xmlsig.Part{ID: "<report@example.org>", Content: []byte("<report/>")}
)

// protectedBody is a body of a message with two XML parts.
func protectedBody(body string) *Subject {
	const user = "sip:alice@example.org"
	m := sipmsg.NewRequest("MESSAGE", "sip:server@example.org", user, user, 70)
	m.SetParts(
		sipmsg.Part{Type: "application/info+xml", ID: signedInfo.ID, Content: signedInfo.Content},
		sipmsg.Part{Type: "application/report+xml", ID: signedReport.ID, Content: signedReport.Content})
	encryption, integrity := xmlenc.NewKey(protectingCSK, user), xmlsig.NewKey(protectingCSK, user)
	return &Subject{SIP: m, Encryption: encryption, Integrity: integrity, body: body}
}

func selectedText(t *testing.T, field Selector, s *Subject) string {
	t.Helper()
	values, err := field.Get(s)
	testenv.Check(t, err)
	return strings.Join(values, "|")
}

func TestEachSignatureIsVerifiedByItself(t *testing.T) {
	s := protectedBody("")
	signed := string(s.Integrity.Sign(signedInfo, signedReport))
	changed := string(s.Integrity.Sign(signedInfo, xmlsig.Part{ID: signedReport.ID, Content: []byte("<other/>")}))
	for _, c := range []struct {
		body     string
		field    Selector
		verified int
		says     string
	}{
		{signed, DigestValues, 2, ""},
		{signed, SignatureValues, 2, ""},
		{changed, DigestValues, 1, "the content is not what was signed"},
		{changed, SignatureValues, 2, ""},
		{strings.Replace(signed, "cid:info", "cid:other", 1), DigestValues, 1, "no part has that Content-ID"},
		{strings.Replace(signed, "cid:info", "cid:other", 1), SignatureValues, 1, "SignatureValue is wrong"},
		{strings.Replace(signed, "SignatureValue>", "Other>", 2), SignatureValues, 1, "0 in a Signature"},
	} {
		s.SetBody(c.body)
		got := selectedText(t, c.field, s)
		if strings.Count(got, verifies) != c.verified || !strings.Contains(got, c.says) {
			t.Errorf("%s: got %q, want %d that verify and %q", c.field.Field, got, c.verified, c.says)
		}
	}
}

func TestAChangedDigestIsSignedAgain(t *testing.T) {
	s := protectedBody("")
	s.SetBody(string(s.Integrity.Sign(signedInfo)))
	testenv.Check(t, DigestValues.Set(s, []string{zeroOctets}))
	testenv.Contains(t, selectedText(t, DigestValues, s), "DigestValue is wrong")
	testenv.Contains(t, selectedText(t, SignatureValues, s), verifies)
}

func TestPiecesOfASealedURI(t *testing.T) {
	const uri = "sips:a%2Fb/?;iv=c%3D;alg=d;more:secret@host.example:5061;lr?subject=x"
	s := protectedBody(" " + uri + " ")
	for want, field := range map[string]Selector{
		"sips": SealedURI(URIScheme), "a/b/?": SealedURI(uriCipherText), "c=": SealedURIField("iv"),
		"": SealedURIField("key-id"), "more": OtherSealedURIFields("iv", "alg"), "secret": SealedURI(URIPassword),
		"host.example": SealedURI(URIHost), "5061": SealedURI(URIPort), "lr": SealedURI(URIParameters),
		"subject=x": SealedURI(URIHeaders),
	} {
		if got := selectedText(t, field, s); got != want {
			t.Errorf("%s: got %q, want %q", field.Field, got, want)
		}
	}
	s.SetBody(s.Encryption.EncryptURI("sip:group@example.org"))
	testenv.Contains(t, selectedText(t, SealedURICipherText, s), verifies)
	testenv.Check(t, SealedURIField("iv").Set(s, []string{"AAAAAAAAAAAAAAAA"}))
	testenv.Contains(t, selectedText(t, SealedURICipherText, s), "the GCM tag is wrong")
}

func uploadWithPolicy(t testing.TB) string {
	t.Helper()
	kms, now := identity.NewAuthority("kms.example.org", 2592000, 0, [32]byte{1}), time.Unix(1e9, 0)
	keys := kms.KeySet("sip:alice@example.org", now)
	data, err := mikey.SealCSKWithPolicy(kms.Certificate, keys, "sip:server@example.org", mikey.NewCSK(), now)
	testenv.Check(t, err)
	return string(data)
}

func TestMIKEYFieldsAreReadAndWritten(t *testing.T) {
	upload := uploadWithPolicy(t)
	for _, c := range []struct {
		field     Selector
		old, next string
	}{
		{MIKEYIdentity("IDRr", MIKEYPayloads(mikey.PayloadIDR, mikey.RoleResponder)), "sip:server@example.org", "sip:x"},
		{MIKEYType("S type", MIKEYPayloads(mikey.PayloadSign)), "2", "1"},
		{MIKEYSessionData, "0 with S=0", "10 with S=1"},
		{MIKEYPolicyParameter("salt", 4), "12", "14"},
		{MIKEYPolicyNumber, "0", ""},
		{MIKEYEnd, "SIGN", "SIGN"},
		{MIKEYOtherPayloads(1, 2, 6, 7), "", "EXT"},
		{MIKEYChain, "T|RAND|IDR|IDR|IDR|IDR|SAKKE|SP|SIGN", "T|SIGN"},
	} {
		s := protectedBody(upload)
		old := selectedText(t, c.field, s)
		testenv.Check(t, c.field.Set(s, slices.DeleteFunc(strings.Split(c.next, "|"), func(v string) bool { return v == "" })))
		if next := selectedText(t, c.field, s); old != c.old || next != c.next {
			t.Errorf("%s: got %q and then %q, want %q and %q", c.field.Field, old, next, c.old, c.next)
		}
	}
	_, err := MIKEYChain.Get(protectedBody(upload[:40]))
	testenv.Fails(t, err, "cut short")
}

func FuzzProtectionSelectors(f *testing.F) {
	keys := protectedBody("")
	f.Add(string(keys.Integrity.Sign(signedInfo)))
	f.Add(keys.Encryption.EncryptURI("sip:group@example.org"))
	f.Add("<EncryptedData><CipherData><CipherValue>AAAA</CipherValue></CipherData></EncryptedData>")
	f.Add(uploadWithPolicy(f))
	f.Fuzz(func(t *testing.T, body string) {
		s := protectedBody(body)
		const other = "sip:bob@example.org"
		s.Encryption, s.Integrity = xmlenc.NewKey(protectingCSK, other), xmlsig.NewKey(protectingCSK, other)
		for _, field := range []Selector{SignatureValues, CipherValue, SealedURICipherText} {
			if values, _ := field.Get(s); Verifies("").holds(values, Context{}) {
				t.Errorf("%s verifies with another user's key: %q", field.Field, values)
			}
		}
		for _, field := range []Selector{DigestValues, Signatures, MIKEYEnd, MIKEYSessionData, MIKEYPolicyParameter("", 0)} {
			if values, err := field.Get(s); err != nil && len(values) > 0 {
				t.Errorf("%s gives both %q and %v", field.Field, values, err)
			}
		}
	})
}
