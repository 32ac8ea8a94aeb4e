// Package eccsi is the identity-based signature of RFC 6507, on P-256 with SHA-256.
// It is for test keys: it does not run in constant time.
package eccsi

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"mcxbench/internal/security/memo"
)

// Size is the length of a signature: r, s and the PVT.
const Size = 2*scalarSize + pointSize

// Master is the KMS secret authentication key, KSAK.
type Master struct{ ksak *big.Int }

// NewMaster takes a big-endian secret, modulo the order of the curve.
func NewMaster(secret []byte) Master { return Master{reduce(integer(secret))} }

// PublicKey is the KPAK.
func (m Master) PublicKey() []byte { return timesGenerator(m.ksak).bytes() }

// Issue makes the secret signing key and the public validation token of an identifier (5.1.1).
// The secret v must differ for each identifier.
func (m Master) Issue(id, v []byte) (ssk, pvt []byte) {
	pvt = timesGenerator(integer(v)).bytes()
	k := integer(hs(m.PublicKey(), id, pvt))
	return octets(reduce(k.Mul(k, integer(v)).Add(k, m.ksak))), pvt
}

// Validate checks that a key pair belongs to an identifier (5.1.2).
func Validate(kpak, id, ssk, pvt []byte) error {
	y, err := signer(kpak, id, pvt)
	if err != nil {
		return err
	}
	if !slices.Equal(timesGenerator(integer(ssk)).bytes(), y.bytes()) {
		return errors.New("the ECCSI signing key does not belong to this identifier and KMS")
	}
	return nil
}

// Sign signs a message (5.2.1).
func Sign(kpak, id, ssk, pvt, message []byte) ([]byte, error) {
	if len(ssk) == 0 || len(ssk) > scalarSize || len(pvt) != pointSize {
		return nil, fmt.Errorf("the ECCSI signing key and PVT have %d and %d octets, want %d and %d", len(ssk), len(pvt), scalarSize, pointSize)
	}
	for {
		j, err := rand.Int(rand.Reader, order)
		if err != nil {
			return nil, err
		}
		if signature := sign(kpak, id, ssk, pvt, message, j); signature != nil {
			return signature, nil
		}
	}
}

// sign returns nil if another j is needed.
func sign(kpak, id, ssk, pvt, message []byte, j *big.Int) []byte {
	r := timesGenerator(j).x
	s := new(big.Int).Mul(r, integer(ssk))
	s.Add(s, integer(hash(hs(kpak, id, pvt), octets(r), message)))
	if r.Sign() == 0 || s.ModInverse(s, order) == nil {
		return nil
	}
	return slices.Concat(octets(r), octets(reduce(s.Mul(s, j))), pvt)
}

// Verify checks that the holder of an identifier signed a message (5.2.2).
func Verify(kpak, id, message, signature []byte) error {
	if len(signature) != Size {
		return fmt.Errorf("the ECCSI signature has %d octets, want %d", len(signature), Size)
	}
	r, s, pvt := signature[:scalarSize], signature[scalarSize:2*scalarSize], signature[2*scalarSize:]
	y, err := signer(kpak, id, pvt)
	if err != nil {
		return err
	}
	he := integer(hash(hs(kpak, id, pvt), r, message))
	// J = [s]([HE]G + [r]Y), with s taken into both scalars.
	timesS := func(k *big.Int) *big.Int { return reduce(k.Mul(k, integer(s))) }
	j := timesGenerator(timesS(he)).plus(y.times(timesS(integer(r))))
	if j.x.Sign() == 0 || j.x.Cmp(integer(r)) != 0 {
		return errors.New("the ECCSI signature is wrong")
	}
	return nil
}

// signers keeps each Y, which is the same for every signature of one key.
var signers = memo.Cache[[3]string, point]{Size: 256}

// signer is Y = [HS]PVT + KPAK, the public point of the signing key.
func signer(kpak, id, pvt []byte) (point, error) {
	inputs := [3]string{string(kpak), string(id), string(pvt)}
	return signers.Get(inputs, func() (point, error) { return computeSigner(kpak, id, pvt) })
}

func computeSigner(kpak, id, pvt []byte) (point, error) {
	root, err := parsePoint("KPAK", kpak)
	if err != nil {
		return point{}, err
	}
	token, err := parsePoint("PVT", pvt)
	if err != nil {
		return point{}, err
	}
	return token.times(integer(hs(kpak, id, pvt))).plus(root), nil
}

func hs(kpak, id, pvt []byte) []byte { return hash(generator.bytes(), kpak, id, pvt) }

func hash(parts ...[]byte) []byte {
	sum := sha256.Sum256(slices.Concat(parts...))
	return sum[:]
}
