package kms

import (
	"encoding/base64"

	"mcxbench/internal/security/kdf"
	"mcxbench/internal/security/xmlsig"
)

// TransportKey is a key as it is used, with its KeyName. Derive makes these from what a handset is given.
type TransportKey struct {
	Name string
	Key  [32]byte
}

// Protection holds the keys that wrap and sign a response.
type Protection struct {
	TrK TransportKey
	InK *TransportKey // nil: the TrK signs
}

// SharedKey is a TrK or InK as it is put into a handset.
type SharedKey struct {
	ID  [4]byte
	Key [32]byte
}

// Derive gives the keys of TS 36.579-1 5.5.4.10, which uses neither TrK nor InK as it is, but what TS 33.180 F.1.4
// derives from them for the user. Without an InK, the signing key is derived from the TrK.
func Derive(userID string, trk SharedKey, ink *SharedKey) Protection {
	derive := func(k SharedKey, fc byte) TransportKey {
		return TransportKey{base64.StdEncoding.EncodeToString(k.ID[:]), [32]byte(kdf.ForUser(k.Key[:], fc, userID, k.ID))}
	}
	if ink == nil {
		ink = &trk
	}
	return Protection{derive(trk, kdf.Confidentiality), new(derive(*ink, kdf.Integrity))}
}

// Signer is the key that signs requests and responses.
func (p Protection) Signer() *xmlsig.Key {
	k := p.TrK
	if p.InK != nil {
		k = *p.InK
	}
	return xmlsig.NamedKey(k.Name, k.Key[:])
}
