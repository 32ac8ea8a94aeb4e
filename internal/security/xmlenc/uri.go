package xmlenc

import (
	"encoding/base64"
	"fmt"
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
	user, encrypted := strings.CutSuffix(strings.TrimSpace(text), uriDomain)
	if !encrypted {
		return user, false, nil
	}
	parts := strings.Split(strings.TrimPrefix(user, "sip:"), ";")
	parameter := func(name string) string {
		for _, part := range parts[1:] {
			if value, found := strings.CutPrefix(part, name+"="); found {
				return value
			}
		}
		return ""
	}
	plain, err := k.unseal(parameter("key-id"), parameter("iv"), parts[0])
	if err == nil && parameter("alg") != "128-aes-gcm" {
		err = fmt.Errorf("alg is %.40q, not 128-aes-gcm", parameter("alg"))
	}
	if err != nil {
		return "", true, fmt.Errorf("a URI %w: %w", ErrDecrypt, err)
	}
	return string(plain), true, nil
}
