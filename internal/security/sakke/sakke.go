// Package sakke is the Sakai-Kasahara key encryption of RFC 6508, with parameter set 1 of RFC 6509.
// It is for test keys: it does not run in constant time, and it keeps tables made from secret keys in memory.
package sakke

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"mcxbench/internal/security/memo"
)

// SSV is the shared secret value.
type SSV = [16]byte

// Size is the length of the encapsulated data: the point R and the hint H.
const Size = pointSize + len(SSV{})

// Master is the master secret z of a KMS.
type Master struct{ z *big.Int }

// NewMaster takes a big-endian secret, modulo q.
func NewMaster(secret []byte) Master {
	z := new(big.Int).SetBytes(secret)
	return Master{z.Mod(z, q)}
}

// PublicKey is Z.
func (m Master) PublicKey() []byte { return multiplesOfP().times(m.z).bytes() }

// ReceiverKey is the receiver secret key of an identifier (6.1.1).
func (m Master) ReceiverKey(id []byte) []byte {
	k := new(big.Int).SetBytes(id)
	k.Add(k, m.z).Mod(k, q).ModInverse(k, q)
	return multiplesOfP().times(k).bytes()
}

// Validate checks that a receiver secret key belongs to an identifier (6.1.2).
func Validate(publicKey, id, receiverKey []byte) error {
	multiples, err := receiver(publicKey, id)
	if err != nil {
		return err
	}
	lines, err := secret(receiverKey)
	if err != nil {
		return err
	}
	if new(big.Int).SetBytes(lines.with(multiples.base())).Cmp(g) != 0 {
		return errors.New("the SAKKE receiver key does not belong to this identifier and KMS")
	}
	return nil
}

// Encapsulate encrypts a secret to an identifier (6.2.1).
func Encapsulate(publicKey, id []byte, ssv SSV) ([]byte, error) {
	data, err := encapsulated.Get([3]string{string(publicKey), string(id), string(ssv[:])}, func() ([]byte, error) {
		return encapsulate(publicKey, id, ssv)
	})
	return bytes.Clone(data), err
}

func encapsulate(publicKey, id []byte, ssv SSV) ([]byte, error) {
	multiples, err := receiver(publicKey, id)
	if err != nil {
		return nil, err
	}
	r := exponent(ssv, id)
	hint := mask(ssv, powerOfG(r))
	return append(multiples.times(r).bytes(), hint[:]...), nil
}

// Decapsulate recovers a secret, and checks that it was encrypted to this identifier (6.2.2).
func Decapsulate(publicKey, id, receiverKey, data []byte) (SSV, error) {
	if len(data) != Size {
		return SSV{}, fmt.Errorf("the SAKKE data has %d octets, want %d", len(data), Size)
	}
	inputs := [4]string{string(publicKey), string(id), string(receiverKey), string(data)}
	return decapsulated.Get(inputs, func() (SSV, error) { return decapsulate(publicKey, id, receiverKey, data) })
}

func decapsulate(publicKey, id, receiverKey, data []byte) (SSV, error) {
	sent, err := parsePoint(data[:pointSize])
	if err != nil {
		return SSV{}, fmt.Errorf("the SAKKE data %w", err)
	}
	multiples, err := receiver(publicKey, id)
	if err != nil {
		return SSV{}, err
	}
	lines, err := secret(receiverKey)
	if err != nil {
		return SSV{}, err
	}
	ssv := mask(SSV(data[pointSize:]), lines.with(sent))
	if !bytes.Equal(multiples.times(exponent(ssv, id)).bytes(), data[:pointSize]) {
		return SSV{}, errors.New("the SAKKE data is damaged, or was encrypted to another identifier or KMS")
	}
	return ssv, nil
}

func exponent(ssv SSV, id []byte) *big.Int {
	r := new(big.Int).SetBytes(expand(slices.Concat(ssv[:], id), elementSize/sha256.Size))
	return r.Mod(r, q)
}

func mask(value SSV, w []byte) SSV {
	subtle.XORBytes(value[:], value[:], expand(w, 1)[sha256.Size-len(value):])
	return value
}

// expand is HashToIntegerRange (5.1) before its reduction.
func expand(s []byte, blocks int) (v []byte) {
	a := sha256.Sum256(s)
	var h [sha256.Size]byte
	for range blocks {
		h = sha256.Sum256(h[:])
		block := sha256.Sum256(slices.Concat(h[:], a[:]))
		v = append(v, block[:]...)
	}
	return v
}

// SAKKE has no randomness, so a client that uploads its key with several requests sends the same data in each.
// A result is kept under all its inputs. Decapsulation never learns from encapsulation, and checks all new data.
var (
	encapsulated = memo.Cache[[3]string, []byte]{Size: 256}
	decapsulated = memo.Cache[[4]string, SSV]{Size: 256}
)

// A table costs as much as several uses of it. One for a receiver takes 256 KiB, and one for a secret key about 400 KiB.
var (
	receivers = memo.Cache[[2]string, *comb]{Size: 64}
	secrets   = memo.Cache[string, pairing]{Size: 32}
)

// receiver returns the multiples of [id]P + Z.
func receiver(publicKey, id []byte) (*comb, error) {
	return receivers.Get([2]string{string(publicKey), string(id)}, func() (*comb, error) {
		z, err := parsePoint(publicKey)
		if err != nil {
			return nil, fmt.Errorf("the SAKKE public key %w", err)
		}
		c := jacobian{z.x, z.y, one}
		if b := new(big.Int).SetBytes(id); b.Mod(b, q).Sign() != 0 {
			a := multiplesOfP().times(b)
			c.add(&a)
		}
		return newComb(c.affine()), nil
	})
}

func secret(receiverKey []byte) (pairing, error) {
	lines, err := secrets.Get(string(receiverKey), func() (pairing, error) {
		k, err := parsePoint(receiverKey)
		if err != nil {
			return nil, err
		}
		return newPairing(k)
	})
	if err != nil {
		return nil, fmt.Errorf("the SAKKE receiver key %w", err)
	}
	return lines, nil
}
