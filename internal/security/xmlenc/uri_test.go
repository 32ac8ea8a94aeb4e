package xmlenc

import (
	"strings"
	"testing"
)

func TestAnEncryptedURIIsReadAsSIPComparesIt(t *testing.T) {
	const uri = "sip:b@example.org"
	key := NewKey(CSK{}, "sip:a@example.org")
	sealed := key.EncryptURI(uri)
	for _, text := range []string{
		sealed,
		strings.NewReplacer("+", "%2B", "/", "%2f", "==", "%3D%3D", "A", "%41").Replace(sealed),
		strings.NewReplacer("sip:", "SIP:", "@mc1-encryption", "@MC1-Encryption", "aes-gcm", "AES-GCM").Replace(sealed),
	} {
		got, encrypted, err := key.DecryptURI(text)
		if got != uri || !encrypted || err != nil {
			t.Errorf("%s gives %q, %t, %v", text, got, encrypted, err)
		}
	}
}
