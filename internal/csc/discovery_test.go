package csc

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

// A client goes from a token's issuer to the key that verifies it (OpenID Connect Discovery 1.0, 4).
func TestATokenIsVerifiedFromItsIssuerAlone(t *testing.T) {
	c := open(t)
	decode := func(text string) []byte {
		data, err := base64.RawURLEncoding.DecodeString(text)
		testenv.Check(t, err)
		return data
	}
	pieces := strings.Split(signIn(t, c, mc.MCPTT).ID, ".")
	var claims struct {
		Issuer string `json:"iss"`
	}
	testenv.Check(t, json.Unmarshal(decode(pieces[1]), &claims))

	var metadata providerMetadata
	_, answer := send(t, c.routeToken, "GET", claims.Issuer+discoveryPath, "")
	if testenv.Check(t, json.Unmarshal(answer.body, &metadata)); metadata.Issuer != claims.Issuer {
		t.Errorf("the issuer is %q in the token, and %q in the metadata", claims.Issuer, metadata.Issuer)
	}
	var set webKeySet
	_, answer = send(t, c.routeToken, "GET", metadata.KeySet, "")
	testenv.Check(t, json.Unmarshal(answer.body, &set))
	testenv.Contains(t, string(decode(pieces[0])), `"kid":"`+set.Keys[0].ID+`"`)

	number := func(text string) *big.Int { return new(big.Int).SetBytes(decode(text)) }
	key := &rsa.PublicKey{N: number(set.Keys[0].Modulus), E: int(number(set.Keys[0].Exponent).Int64())}
	digest := sha256.Sum256([]byte(pieces[0] + "." + pieces[1]))
	testenv.Check(t, rsa.VerifyPKCS1v15(key, crypto.SHA256, digest[:], decode(pieces[2])))
}
