package userfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/ianaindex"
)

var (
	xmlDeclaration   = regexp.MustCompile(`(?i)<\?xml\s[^>]*\?>`)
	declaredEncoding = regexp.MustCompile(`^<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)
	leadingComments  = regexp.MustCompile(`(?s)^(<!--.*?-->\s*)+`)
)

// XMLInUTF8 gives a document in UTF-8, with no byte-order mark and with a declaration that says so.
// An editor that changes the encoding leaves the declaration as it was, so a mark overrules that.
// A document that is in this form already comes back as it is.
func XMLInUTF8(data []byte) ([]byte, error) {
	decoder := unicodeDecoder(data)
	if decoder != nil {
		var err error
		if data, err = decoder.Bytes(data); err != nil {
			return nil, err
		}
	}
	text := bytes.TrimLeft(data, " \t\r\n") // nothing may come before the declaration
	if rest := text[len(leadingComments.Find(text)):]; len(rest) < len(text) && startsWithDeclaration(rest) {
		return nil, errors.New("a comment comes before the XML declaration, which must be first; move it")
	}
	if !startsWithDeclaration(text) {
		text = data
	}
	if at := declaredEncoding.FindSubmatchIndex(text); at != nil {
		if label := string(text[at[2]:at[3]]); !strings.EqualFold(label, "UTF-8") {
			text = bytes.Join([][]byte{text[:at[2]], text[at[3]:]}, []byte("UTF-8"))
			if decoder == nil {
				return fromDeclared(text, label)
			}
		}
	}
	return text, checkUTF8(text)
}

func startsWithDeclaration(text []byte) bool {
	at := xmlDeclaration.FindIndex(text)
	return at != nil && at[0] == 0
}

// fromDeclared converts text that has no mark, and is not UTF-16.
func fromDeclared(text []byte, label string) ([]byte, error) {
	ascii := !bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
	lower := strings.ToLower(label)
	if ascii || strings.HasPrefix(lower, "utf") || lower == "unicode" { // .NET declares UTF-16 and writes UTF-8
		return text, checkUTF8(text)
	}
	if utf8.Valid(text) {
		return nil, fmt.Errorf("the file declares the encoding %.40q, but looks like UTF-8; "+
			"save it as UTF-8 and declare that", label)
	}
	declared, err := ianaindex.IANA.Encoding(label)
	if err != nil || declared == nil {
		return nil, fmt.Errorf("the encoding %.40q is not known; save the file as UTF-8 and declare that", label)
	}
	converted, err := declared.NewDecoder().Bytes(text)
	if err != nil || bytes.ContainsRune(converted, utf8.RuneError) {
		return nil, fmt.Errorf("the file is not in %.40q, as it declares; save it as UTF-8 and declare that", label)
	}
	return converted, nil
}

func checkUTF8(text []byte) error {
	number := 0
	for line := range bytes.Lines(text) {
		if number++; !utf8.Valid(line) {
			return fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", number)
		}
	}
	return nil
}
