// Package identity is the identity-based key material that a KMS hands out (TS 33.180 annex D and F.2).
// This cryptography is for test keys.
package identity

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/big"
	"time"

	"mcxbench/internal/security/eccsi"
	"mcxbench/internal/security/kdf"
	"mcxbench/internal/security/memo"
	"mcxbench/internal/security/sakke"
)

// NTPEpoch is the number of seconds from 1900, when key periods start, to 1970.
const NTPEpoch = 2208988800

// Certificate holds the public parameters of a KMS.
type Certificate struct {
	URI string
	// Period is the life of a user's keys, and Offset the start of period 0 after 1900, in seconds.
	Period, Offset uint64
	// PubEncKey is SAKKE's Z, and PubAuthKey is ECCSI's KPAK.
	PubEncKey, PubAuthKey []byte
}

// KeySet holds a user's keys for one period.
type KeySet struct {
	UserURI              string
	UID                  [32]byte
	PeriodNumber         uint64
	DecryptKey, SSK, PVT []byte
}

// PeriodNumber is the key period that a time falls in. It is 0 before the offset, and if Period is 0.
func (c Certificate) PeriodNumber(at time.Time) uint64 {
	seconds := uint64(max(at.Unix()+NTPEpoch, 0))
	if c.Period == 0 || seconds < c.Offset {
		return 0
	}
	return (seconds - c.Offset) / c.Period
}

// UID is the identifier of a user in one period (F.2.1).
func (c Certificate) UID(uri string, periodNumber uint64) [32]byte {
	return sha256.Sum256(kdf.Input(0, []byte("MIKEY-SAKKE-UID"), []byte(uri), []byte(c.URI), shortest(c.Period), shortest(c.Offset), shortest(periodNumber)))
}

func shortest(n uint64) []byte {
	if n == 0 {
		return []byte{0}
	}
	return new(big.Int).SetUint64(n).Bytes()
}

// Validate checks that this KMS issued the keys for their user and period.
func (c Certificate) Validate(k KeySet) error {
	if want := c.UID(k.UserURI, k.PeriodNumber); k.UID != want {
		return fmt.Errorf("keys of %q: the UID is %x, want %x for period %d", k.UserURI, k.UID, want, k.PeriodNumber)
	}
	err := eccsi.Validate(c.PubAuthKey, k.UID[:], k.SSK, k.PVT)
	if err == nil {
		err = sakke.Validate(c.PubEncKey, k.UID[:], k.DecryptKey)
	}
	if err != nil {
		return fmt.Errorf("keys of %q: %w", k.UserURI, err)
	}
	return nil
}

// Authority holds the master secrets of a KMS. It is safe for concurrent use.
type Authority struct {
	Certificate

	seed       [32]byte
	encryption sakke.Master
	signing    eccsi.Master
	issued     memo.Cache[[32]byte, KeySet]
}

// NewAuthority derives the master secrets from the seed, so the same seed gives the same KMS.
func NewAuthority(uri string, period, offset uint64, seed [32]byte) *Authority {
	a := &Authority{seed: seed}
	a.issued.Size = 256
	a.encryption, a.signing = sakke.NewMaster(a.derive("SAKKE z", nil)), eccsi.NewMaster(a.derive("ECCSI KSAK", nil))
	a.Certificate = Certificate{URI: uri, Period: period, Offset: offset, PubEncKey: a.encryption.PublicKey(), PubAuthKey: a.signing.PublicKey()}
	return a
}

// derive must never change: handsets keep the keys that it has led to.
func (a *Authority) derive(purpose string, uid []byte) []byte {
	return kdf.Derive(a.seed[:], 0, []byte(purpose), uid)
}

// KeySet returns a user's keys for the period that a time falls in, the same each time.
func (a *Authority) KeySet(uri string, at time.Time) KeySet {
	number := a.PeriodNumber(at)
	uid := a.UID(uri, number)
	k, _ := a.issued.Get(uid, func() (KeySet, error) {
		ssk, pvt := a.signing.Issue(uid[:], a.derive("ECCSI v", uid[:]))
		return KeySet{UserURI: uri, UID: uid, PeriodNumber: number, DecryptKey: a.encryption.ReceiverKey(uid[:]), SSK: ssk, PVT: pvt}, nil
	})
	k.DecryptKey, k.SSK, k.PVT = bytes.Clone(k.DecryptKey), bytes.Clone(k.SSK), bytes.Clone(k.PVT)
	return k
}
