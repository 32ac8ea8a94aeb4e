package csc

import (
	"encoding/base64"
	"encoding/json"
	"math/big"
	"net/http"
	"strings"
)

const (
	// discoveryPath follows the issuer (OpenID Connect Discovery 1.0, 4). Clients ask at the root too.
	discoveryPath = "/.well-known/openid-configuration"
	keySetPath    = "/idms/jwks"
	// tokenKeyID is the kid of TS 36.579-1 5.5.4.10.4.
	tokenKeyID = "jws-rsa"
)

// providerMetadata holds what OpenID Connect Discovery 1.0, 3, requires, and the PKCE method of RFC 8414 2.
type providerMetadata struct {
	Issuer           string   `json:"issuer"`
	AuthEndpoint     string   `json:"authorization_endpoint"`
	TokenEndpoint    string   `json:"token_endpoint"`
	KeySet           string   `json:"jwks_uri"`
	ResponseTypes    []string `json:"response_types_supported"`
	SubjectTypes     []string `json:"subject_types_supported"`
	Algorithms       []string `json:"id_token_signing_alg_values_supported"`
	ChallengeMethods []string `json:"code_challenge_methods_supported"`
}

// webKey is an RSA public key of RFC 7517 and RFC 7518 6.3.1.
type webKey struct {
	Type      string `json:"kty"`
	Use       string `json:"use"`
	Algorithm string `json:"alg"`
	ID        string `json:"kid"`
	Modulus   string `json:"n"`
	Exponent  string `json:"e"`
}

type webKeySet struct {
	Keys []webKey `json:"keys"`
}

// discover serves what a client needs to verify an ID token. TS 36.579-1 has no step for it.
func (c *Core) discover(r *Request) reply {
	switch {
	case r.Method != http.MethodGet:
	case strings.HasSuffix(r.URL.Path, discoveryPath):
		return jsonReply(providerMetadata{
			Issuer: c.tokenEndpoint(), AuthEndpoint: c.authEndpoint(), TokenEndpoint: c.tokenEndpoint(),
			KeySet:        "https://" + c.Addresses.Token.String() + keySetPath,
			ResponseTypes: []string{"code"}, SubjectTypes: []string{"public"},
			Algorithms: []string{"RS256"}, ChallengeMethods: []string{"S256"},
		})
	case r.URL.Path == keySetPath:
		encode := base64.RawURLEncoding.EncodeToString
		return jsonReply(webKeySet{[]webKey{{
			Type: "RSA", Use: "sig", Algorithm: "RS256", ID: tokenKeyID,
			Modulus: encode(c.token.N.Bytes()), Exponent: encode(big.NewInt(int64(c.token.E)).Bytes()),
		}}})
	}
	return notFound(r)
}

func jsonReply[T providerMetadata | webKeySet](value T) reply {
	body, _ := json.Marshal(value) // it holds only text
	return reply{mediaType: "application/json", body: body}
}

func (c *Core) authEndpoint() string { return "https://" + c.Addresses.Auth.String() + AuthPath }
