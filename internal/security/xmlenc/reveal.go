package xmlenc

import (
	"regexp"
	"strings"
)

var (
	encryptedData = regexp.MustCompile(`(?s)<(?:\w+:)?EncryptedData\b.*?CipherValue>([^<]*)<.*?EncryptedData>`)
	encryptedURI  = regexp.MustCompile(`sip:[^"'<\s]*` + regexp.QuoteMeta(uriDomain))
)

// Reveal returns a message for people to read, with what one of the keys opens shown in clear. It is empty if they open nothing.
func Reveal(text string, keys []*Key) string {
	if !strings.Contains(text, "CipherValue") && !strings.Contains(text, uriDomain) {
		return ""
	}
	opened := false
	with := func(open func(k *Key, sealed string) (string, error)) func(string) string {
		return func(sealed string) string {
			for _, k := range keys {
				if plain, err := open(k, sealed); err == nil {
					opened = true
					return plain
				}
			}
			return sealed
		}
	}
	text = encryptedData.ReplaceAllStringFunc(text, with(func(k *Key, sealed string) (string, error) {
		plain, err := k.unseal("", encryptedData.FindStringSubmatch(sealed)[1])
		return string(plain), err
	}))
	text = encryptedURI.ReplaceAllStringFunc(text, with(func(k *Key, sealed string) (string, error) {
		plain, _, err := k.DecryptURI(sealed)
		return plain, err
	}))
	if !opened {
		return ""
	}
	return text
}
