package xmlenc

import (
	"strings"
	"testing"

	"mcxbench/internal/wire/xmldoc"
)

func FuzzReveal(f *testing.F) {
	own, other := NewKey(CSK{}, "a"), NewKey(CSK{}, "b")
	root := xmldoc.NewRoot("urn:x", "r")
	root.CreateAttr("uri", own.EncryptURI("sip:b@example.org"))
	own.AddValue(root, "one", "v", "1")
	own.AddValue(root, "two", "v", "2")
	sealed := string(xmldoc.Marshal(root))
	if got := Reveal(sealed, []*Key{other, own}); !strings.Contains(got, `uri="sip:b@example.org"><one type="Encrypted"><v>1</v></one><two type="Encrypted"><v>2</v></two></r>`) {
		f.Errorf("got %s", got)
	}
	f.Add(sealed)
	f.Fuzz(func(t *testing.T, message string) {
		if got := Reveal(message, []*Key{other}); got != "" {
			t.Errorf("another's key gives %q", got)
		}
	})
}
