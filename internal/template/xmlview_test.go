package template

import (
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/xmldoc"
)

var (
	viewKey  = xmlenc.NewKey(xmlenc.CSK{ID: [4]byte{1}}, "sip:a@example.org")
	testView = XMLView{Extensions: map[string]string{"extra": "urn:extra"}}
)

func viewed(body string) *Subject {
	s := &Subject{Encryption: viewKey}
	s.SetBody(body)
	return s
}

// viewDocument has values under the view's key, under another, and in clear.
func viewDocument() string {
	root := xmldoc.NewRoot("urn:own", "root")
	viewKey.AddValue(root, "secret", "text", "one")
	xmlenc.NewKey(xmlenc.CSK{ID: [4]byte{1}}, "sip:b@example.org").AddValue(root, "shut", "text", "two")
	(*xmlenc.Key)(nil).AddValue(root, "open", "text", "three")
	root.CreateElement("link").CreateAttr("to", viewKey.EncryptURI("sip:b@example.org"))
	root.CreateElement("link").CreateAttr("to", "sip:c@example.org")
	list := root.CreateElement("list")
	list.CreateElement("link").CreateAttr("to", "sip:d@example.org")
	viewKey.SealContent(list)
	root.AddChild(xmldoc.NewRoot("urn:other", "open"))
	root.AddChild(xmldoc.NewRoot("urn:extra", "extra"))
	root.CreateElement("extra")
	return string(xmldoc.Marshal(root))
}

func TestAViewSeesABodyDecrypted(t *testing.T) {
	s := viewed(viewDocument())
	for _, c := range []struct {
		field Selector
		want  string
	}{
		{testView.Wrapped("secret", "text"), "one"},
		{testView.Wrapped("secret", "number"), "<text>one"},
		{testView.Wrapped("open", "text"), "three"},
		{testView.Encryption("secret"), "encrypted"},
		{testView.Encryption("shut"), "encrypted"},
		{testView.Encryption("open"), "in clear"},
		{testView.URI("link", "to"), "sip:b@example.org|sip:c@example.org"},
		{testView.URIEncryption("link", "to"), "encrypted|in clear"},
		{testView.URIEncryption("list/link", "to"), "encrypted"},
		{testView.AttributePair("list/link", "to", "from"), "sip:d@example.org "},
		{testView.Occurrences("extra"), "<extra>"},
		{testView.Order(""), "secret|shut|open|link|link|list|{other}open|extra|{other}extra"},
	} {
		got, err := c.field.Get(s)
		if err != nil || strings.Join(got, "|") != c.want {
			t.Errorf("%s: got %q, %v; want %s", c.field.Field, got, err, c.want)
		}
	}
	for _, field := range []Selector{testView.Wrapped("shut", "text"), testView.Element("shut/text")} {
		_, err := field.Get(s)
		testenv.Fails(t, err, "shut cannot be decrypted")
	}
}

func TestAViewEncryptsAgainWhatItEdits(t *testing.T) {
	s := viewed(viewDocument())
	for _, field := range []Selector{
		testView.Wrapped("secret", "text"), testView.Wrapped("added", "text"),
		testView.URI("link", "to"), testView.URI("list/link", "to"), testView.Element("list/extra"),
	} {
		want := []string{"sip:changed@example.org"}
		testenv.Check(t, field.Set(s, want))
		got, err := field.Get(s)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", field.Field, got, err)
		}
		if strings.Contains(s.Body(), "changed@") || strings.Contains(s.Body(), "#view") {
			t.Errorf("%s: the body is %s", field.Field, s.Body())
		}
	}
	testenv.Contains(t, s.Body(), `<open xmlns="urn:other"/>`, "<list><EncryptedData", `<shut type="Encrypted">`)
}

func TestAViewRefusesABodyOverTheLimit(t *testing.T) {
	_, err := testView.Element("a").Get(viewed("<root>" + strings.Repeat(" ", xmldoc.MaxSize) + "</root>"))
	testenv.Fails(t, err, "over the limit")
}

func FuzzXMLView(f *testing.F) {
	f.Add(viewDocument())
	f.Add(`<root><secret type="Encrypted"/><list><EncryptedData/></list></root>`)
	fields := []Selector{
		testView.Wrapped("secret", "text"), testView.Encryption("open"), testView.URI("**/link", "to"),
		testView.URIEncryption("list/link", "to"), testView.Order("list"), testView.Occurrences("extra"),
	}
	f.Fuzz(func(t *testing.T, body string) {
		s := viewed(body)
		for _, field := range fields {
			first, _ := field.Get(s)
			if alone, _ := field.Get(viewed(body)); !slices.Equal(first, alone) {
				t.Errorf("%s is %q after the other fields, and %q alone", field.Field, first, alone)
			}
		}
	})
}
