package defaults

import (
	"crypto/sha256"
	"encoding/base64"

	. "mcxbench/internal/template"
)

// The facts of a sign-in.
var (
	AuthorisationCode = Fact{Words: "the code of the authentication response"}
	CodeChallenge     = Fact{Words: "the code_challenge of the authentication request"}
)

// tokenRequest is table 5.5.4.10.3-1.
var tokenRequest = &Table{Clause: part1("5.5.4.10.3-1"), Title: "Token Request", Rows: Rows{
	Check(FormField("grant_type").Like("client_credentials"), Is("authorization_code")),
	Check(FormField("code"), Is(AuthorisationCode)),
	Check(FormField("client_id"), Is(OAuthClientID)),
	Check(FormField("redirect_uri"), Is(OAuthRedirectURI)),
	Check(FormField("code_verifier"),
		Rule(Words("43 to 128 characters whose S256 is %s", CodeChallenge), verifiesChallenge)),
}}

// verifiesChallenge is RFC 7636 4.1 and 4.6.
func verifiesChallenge(verifier string, c Context) bool {
	hash := sha256.Sum256([]byte(verifier))
	return len(verifier) >= 43 && len(verifier) <= 128 &&
		base64.RawURLEncoding.EncodeToString(hash[:]) == c.Get(CodeChallenge)
}
