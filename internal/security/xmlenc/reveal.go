package xmlenc

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
)

// Piece is what stands in clear for Length bytes of a message, from the offset At on.
type Piece struct {
	At, Length int
	Text       string
}

// Reveal returns the pieces of a message that one of the keys opens, in their order. It goes by the text alone, so
// it also serves for a message that cannot be parsed.
func Reveal(message string, keys []*Key) []Piece {
	elements := find(message, "<", "EncryptedData", "EncryptedData>", keys, func(k *Key, sealed string) (string, error) {
		_, value, _ := strings.Cut(sealed, "CipherValue>")
		value, _, _ = strings.Cut(value, "<")
		plain, err := k.unseal("", value)
		return string(plain), err
	})
	uris := find(message, "sip:", uriDomain, "", keys, func(k *Key, sealed string) (string, error) {
		plain, _, err := k.DecryptURI(sealed)
		return inAttribute.Replace(revealInHeaders(plain, keys)), err
	})
	pieces := slices.Concat(elements, uris)
	slices.SortFunc(pieces, func(a, b Piece) int { return cmp.Compare(a.At, b.At) })
	return pieces
}

// inAttribute keeps the XML around a URI well formed.
var inAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "'", "&apos;")

// revealInHeaders opens what the headers of a URI carry, as the body in the list of a REFER does (RFC 3261 19.1.1).
func revealInHeaders(uri string, keys []*Key) string {
	address, query, hasHeaders := strings.Cut(uri, "?")
	if !hasHeaders {
		return uri
	}
	headers := strings.Split(query, "&")
	for i, header := range headers {
		name, escaped, _ := strings.Cut(header, "=")
		value, _ := url.PathUnescape(escaped) // a bad one stays as it is
		for _, p := range slices.Backward(Reveal(value, keys)) {
			value = value[:p.At] + p.Text + value[p.At+p.Length:]
			headers[i] = name + "=" + strings.ReplaceAll(url.QueryEscape(value), "+", "%20")
		}
	}
	return address + "?" + strings.Join(headers, "&")
}

// find opens each piece that runs from the last start before a mark to the first end after it.
func find(text, start, mark, end string, keys []*Key, open func(*Key, string) (string, error)) (pieces []Piece) {
	for done := 0; ; {
		before, after, marked := strings.Cut(text[done:], mark)
		from, length := strings.LastIndex(before, start), strings.Index(after, end)
		if !marked || from < 0 || length < 0 {
			return pieces
		}
		from, done = done+from, done+len(before)+len(mark)+length+len(end)
		for _, k := range keys {
			if plain, err := open(k, text[from:done]); err == nil {
				pieces = append(pieces, Piece{At: from, Length: done - from, Text: plain})
				break
			}
		}
	}
}
