package userfile

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Transcode gives UTF-8 with LF line ends. It may guess at a code page, so only the ASCII in it can be relied on.
func Transcode(data []byte) ([]byte, error) {
	text, _, err := toUTF8(data)
	return text, err
}

// toUTF8 follows a byte-order mark. Without one, what is not UTF-8 is taken for Windows-1252.
func toUTF8(data []byte) (text []byte, guessed bool, err error) {
	decoder := unicode.UTF8BOM.NewDecoder()
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	case !utf8.Valid(data):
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
