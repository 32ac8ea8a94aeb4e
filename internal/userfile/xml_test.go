package userfile

import (
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"mcxbench/internal/testenv"
)

func declaring(label string) string {
	return `<?xml version="1.0" encoding="` + label + "\"?>\r\n<a>Café\u00a0A</a>\n"
}

func TestXMLAsPeopleSaveIt(t *testing.T) {
	for _, c := range []struct {
		text string
		form encoding.Encoding
	}{
		{declaring("UTF-8"), unicode.UTF8},
		{"\r\n  " + declaring("UTF-8"), unicode.UTF8BOM},
		{declaring("UTF-8"), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{declaring("UTF-16"), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{declaring("UTF-8"), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{declaring("utf-16"), unicode.UTF8},
		{declaring("ISO-8859-1"), unicode.UTF8BOM},
		{declaring("ISO-8859-1"), charmap.ISO8859_1},
		{declaring("windows-1252"), charmap.Windows1252},
	} {
		data, err := c.form.NewEncoder().String(c.text)
		testenv.Check(t, err)
		if got, err := XMLInUTF8([]byte(data)); err != nil || string(got) != declaring("UTF-8") {
			t.Errorf("%q in %v: got %q, %v", c.text, c.form, got, err)
		}
	}
	for text, want := range map[string]string{
		"<a>\n<!-- Caf\xe9 --></a>":            "line 2 is not UTF-8",
		declaring("ISO-8859-1"):                "looks like UTF-8",
		declaring("ANSI") + "\xe9":             `"ANSI" is not known`,
		declaring("US-ASCII") + "\xe9":         `is not in "US-ASCII"`,
		"<!-- ours -->\n" + declaring("UTF-8"): "must be first",
	} {
		_, err := XMLInUTF8([]byte(text))
		testenv.Fails(t, err, want)
	}
}

func FuzzXMLInUTF8(f *testing.F) {
	f.Add([]byte(declaring("ISO-8859-1") + "\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, err := XMLInUTF8(data); err == nil && !utf8.Valid(got) {
			t.Errorf("got %q", got)
		}
	})
}
