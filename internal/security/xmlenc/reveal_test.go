package xmlenc

import (
	"slices"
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
	got := sealed
	for _, piece := range slices.Backward(Reveal(sealed, []*Key{other, own})) {
		got = got[:piece.At] + piece.Text + got[piece.At+piece.Length:]
	}
	const want = `uri="sip:b@example.org"><one type="Encrypted"><v>1</v></one><two type="Encrypted"><v>2</v></two></r>`
	if !strings.Contains(got, want) {
		f.Errorf("got %s", got)
	}
	f.Add(sealed)
	f.Fuzz(func(t *testing.T, message string) {
		if got := Reveal(message, []*Key{other}); got != nil {
			t.Errorf("another's key gives %v", got)
		}
	})
}
