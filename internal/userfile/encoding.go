package userfile

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Transcode gives UTF-8 with LF line ends. It may guess at a code page, so only the ASCII in it can be relied on.
func Transcode(data []byte) ([]byte, error) {
	text, _, err := toUTF8(data)
	return text, err
}

// unicodeDecoder follows a byte-order mark, or the zero bytes of UTF-16. It is nil where there is no such sign.
func unicodeDecoder(data []byte) *encoding.Decoder {
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case begins("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case begins("\xfe\xff"), len(data) > 1 && data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	case begins("\ufeff") && utf8.Valid(data):
		return unicode.UTF8BOM.NewDecoder()
	}
	return nil
}

// toUTF8 follows a byte-order mark. Without one, what is not UTF-8 is taken for Windows-1252.
func toUTF8(data []byte) (text []byte, guessed bool, err error) {
	decoder := unicodeDecoder(data)
	switch {
	case decoder != nil:
	case utf8.Valid(data):
		decoder = encoding.Nop.NewDecoder()
	default:
		decoder, guessed = charmap.Windows1252.NewDecoder(), true
	}
	text, err = decoder.Bytes(data)
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	// No-break spaces come with text that was copied from a web page or a PDF.
	return bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")), guessed, err
}

// foreign is how other code pages, and UTF-8 with a broken byte, look when read as Windows-1252.
var foreign = regexp.MustCompile(`[^\x00-\x7f]{3}|[ÃÂ][^\x00-\x7f]|[^\x00-\x7f\p{Latin}]{2}|\x{FFFD}`)

// checkWestern refuses to guess at a value. Comments may be in any code page.
func checkWestern(n *yaml.Node) error {
	if foreign.MatchString(n.Value) {
		return errorAt(n, "the text is neither UTF-8 nor Western European; save the file as UTF-8")
	}
	for _, child := range n.Content {
		if err := checkWestern(child); err != nil {
			return err
		}
	}
	return nil
}
