package sipmsg

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/icholy/digest"
)

// The grammar of RFC 3261 25.1.
const (
	tokenPattern  = "[-A-Za-z0-9.!%*_+`'~]+"
	quotedPattern = `"((?s:[^"\\]|\\.)*)"`
)

var (
	digestScheme = regexp.MustCompile(`^[ \t]*(?i:Digest)[ \t]+`)
	digestParam  = regexp.MustCompile(
		`^(` + tokenPattern + `)[ \t]*=[ \t]*(?:(` + tokenPattern + `)|` + quotedPattern + `)[ \t]*`)
	quotedPair = regexp.MustCompile(`(?s)\\(.)`)
)

// DigestParams returns the parameters of an Authorization header, without their quotes and under their names in
// lower case. Unlike ParseCredentials, it tells an empty parameter from an absent one, and keeps those such as auts.
func DigestParams(header string) (map[string]string, error) {
	scheme := digestScheme.FindString(header)
	if scheme == "" {
		return nil, errors.New("the credentials do not begin with Digest")
	}
	params, rest := map[string]string{}, header[len(scheme):]
	for {
		match := digestParam.FindStringSubmatch(rest)
		if match == nil {
			return nil, fmt.Errorf("the credentials have %.40q where a name and its value should be", rest)
		}
		name, token, quoted := strings.ToLower(match[1]), match[2], match[3]
		if _, repeated := params[name]; repeated {
			return nil, fmt.Errorf("the credentials have %.40s twice", name)
		}
		params[name] = token + quotedPair.ReplaceAllString(quoted, "$1")
		rest = rest[len(match[0]):]
		if rest == "" {
			return params, nil
		}
		if rest[0] != ',' {
			return nil, fmt.Errorf("the credentials have %.40q where a comma should be", rest)
		}
		rest = strings.TrimLeft(rest[1:], " \t")
	}
}

// ParseCredentials reads an Authorization header whose names are in any letter case (RFC 3261 7.3.1).
// Values keep their case, since the digest is made of them as they were sent.
func ParseCredentials(header string) (*digest.Credentials, error) {
	params, err := DigestParams(header)
	if err != nil {
		return nil, err
	}
	var count uint64
	if nc, found := params["nc"]; found {
		if count, err = strconv.ParseUint(nc, 16, 31); err != nil {
			return nil, fmt.Errorf("the nc of the credentials is %.20q, not a count in hex", nc)
		}
	}
	return &digest.Credentials{
		Username:  params["username"],
		Realm:     params["realm"],
		Nonce:     params["nonce"],
		URI:       params["uri"],
		Response:  params["response"],
		Algorithm: params["algorithm"],
		Cnonce:    params["cnonce"],
		Opaque:    params["opaque"],
		QOP:       params["qop"],
		Nc:        int(count),
		Userhash:  strings.EqualFold(params["userhash"], "true"),
	}, nil
}

// SamePrivateIdentity ignores the letter case of the domain (TS 23.003 13.2).
func SamePrivateIdentity(a, b string) bool {
	userA, domainA, _ := strings.Cut(a, "@")
	userB, domainB, _ := strings.Cut(b, "@")
	return userA == userB && strings.EqualFold(domainA, domainB)
}
