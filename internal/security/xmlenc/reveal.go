package xmlenc

import "strings"

// Reveal returns a message for people to read, with what one of the keys opens shown in clear. It is empty if they
// open nothing. It goes by the text alone, so it also serves for a message that cannot be parsed.
func Reveal(message string, keys []*Key) string {
	text := replace(message, "<", "EncryptedData", "EncryptedData>", keys, func(k *Key, sealed string) (string, error) {
		_, value, _ := strings.Cut(sealed, "CipherValue>")
		value, _, _ = strings.Cut(value, "<")
		plain, err := k.unseal("", value)
		return string(plain), err
	})
	text = replace(text, "sip:", uriDomain, "", keys, func(k *Key, sealed string) (string, error) {
		plain, _, err := k.DecryptURI(sealed)
		return plain, err
	})
	if text == message {
		return ""
	}
	return text
}

// replace opens each piece that runs from the last start before a mark to the first end after it.
func replace(text, start, mark, end string, keys []*Key, open func(*Key, string) (string, error)) string {
	var out strings.Builder
	for {
		before, after, marked := strings.Cut(text, mark)
		from, length := strings.LastIndex(before, start), strings.Index(after, end)
		if !marked || from < 0 || length < 0 {
			return out.String() + text
		}
		to := len(before) + len(mark) + length + len(end)
		piece := text[from:to]
		for _, k := range keys {
			if plain, err := open(k, piece); err == nil {
				piece = plain
				break
			}
		}
		out.WriteString(text[:from])
		out.WriteString(piece)
		text = text[to:]
	}
}
