package xmlenc

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
)

// uriDomain is the host of every encrypted URI (TS 33.180 9.3.4.3).
const uriDomain = "@mc1-encryption.3gppnetwork.org"

const ivSize = 12

// EncryptURI protects a URI that stands in an attribute.
func (k *Key) EncryptURI(uri string) string {
	if k == nil {
		return uri
	}
	sealed, encode := k.aead.Seal(nil, nil, []byte(uri), nil), base64.StdEncoding.EncodeToString
	return fmt.Sprintf("sip:%s;iv=%s;key-id=%s;alg=128-aes-gcm%s", encode(sealed[ivSize:]), encode(sealed[:ivSize]), k.name, uriDomain)
}

// DecryptURI returns a URI that is not encrypted as it is.
func (k *Key) DecryptURI(text string) (uri string, encrypted bool, err error) {
	text = strings.TrimSpace(text)
	at := len(text) - len(uriDomain)
	if at < 0 || !strings.EqualFold(text[at:], uriDomain) {
		return text, false, nil
	}
	user := text[:at]
	if scheme, rest, found := strings.Cut(user, ":"); found && strings.EqualFold(scheme, "sip") {
		user = rest
	}
	parts := strings.Split(user, ";")
	for i, part := range parts {
		if plain, err := url.PathUnescape(part); err == nil { // RFC 3261 19.1.4
			parts[i] = plain
		}
	}
	parameter := func(name string) string {
		for _, part := range parts[1:] {
			if value, found := strings.CutPrefix(part, name+"="); found {
				return value
			}
		}
		return ""
	}
	plain, err := k.unseal(parameter("key-id"), parameter("iv"), parts[0])
	if err == nil && !strings.EqualFold(parameter("alg"), "128-aes-gcm") {
		err = fmt.Errorf("alg is %.40q, not 128-aes-gcm", parameter("alg"))
	}
	if err != nil {
		return "", true, fmt.Errorf("a URI %w: %w", ErrDecrypt, err)
	}
	return string(plain), true, nil
}
