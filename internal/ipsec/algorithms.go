package ipsec

import (
	"fmt"
	"slices"

	"mcxbench/internal/security/kdf"
)

// The values of alg and ealg in TS 33.203 annex H. MD5 and triple DES are from its earlier releases.
const (
	HMACSHA1  = "hmac-sha-1-96"
	HMACMD5   = "hmac-md5-96"
	AESGMAC   = "aes-gmac"
	AESCBC    = "aes-cbc"
	TripleDES = "des-ede3-cbc"
	AESGCM    = "aes-gcm"
	Null      = "null"
)

// Algorithms is an integrity algorithm and an encryption algorithm.
type Algorithms struct{ Integrity, Encryption string }

// GCM and GMAC each do all the work of an association, so their partner is null (TS 33.203 annex H, RFC 4543).
var (
	GCM  = Algorithms{Integrity: Null, Encryption: AESGCM}
	GMAC = Algorithms{Integrity: AESGMAC, Encryption: Null}
)

// transform is an algorithm, under Linux's name for it, with its key.
type transform struct {
	name string
	key  []byte
}

// transforms has either combined, or the other two.
type transforms struct{ integrity, encryption, combined transform }

// expand makes the keys of ESP from IK and CK, as TS 33.203 annex I has it.
func (a Algorithms) expand(ck, ik [16]byte) (transforms, error) {
	switch a {
	case GCM:
		key := slices.Concat(ck[:], salt(ck, ik, kdf.GCMSalt, "AES_GCM_SALT"))
		return transforms{combined: transform{"rfc4106(gcm(aes))", key}}, nil
	case GMAC:
		key := slices.Concat(ik[:], salt(ck, ik, kdf.GMACSalt, "AES_GMAC_SALT"))
		return transforms{combined: transform{"rfc4543(gcm(aes))", key}}, nil
	}
	integrities := map[string]transform{
		HMACSHA1: {"hmac(sha1)", slices.Concat(ik[:], make([]byte, 4))},
		HMACMD5:  {"hmac(md5)", ik[:]},
	}
	encryptions := map[string]transform{
		AESCBC:    {"cbc(aes)", ck[:]},
		TripleDES: {"cbc(des3_ede)", slices.Concat(ck[:], ck[:8])}, // DES ignores the parity bits
		Null:      {"ecb(cipher_null)", nil},
	}
	integrity, hasIntegrity := integrities[a.Integrity]
	encryption, hasEncryption := encryptions[a.Encryption]
	if !hasIntegrity || !hasEncryption {
		return transforms{}, fmt.Errorf("TS 33.203 annex H has no alg %.40q with ealg %.40q", a.Integrity, a.Encryption)
	}
	return transforms{integrity: integrity, encryption: encryption}, nil
}

// salt is the last 32 bits that the key derivation function gives. Linux takes it at the end of the key.
func salt(ck, ik [16]byte, fc byte, label string) []byte {
	derived := kdf.Derive(slices.Concat(ck[:], ik[:]), fc, []byte(label))
	return derived[len(derived)-4:]
}
