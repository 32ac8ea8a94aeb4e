// Package aka is authentication and key agreement (TS 33.102 6.3), for the network's side and the USIM's.
package aka

import (
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"slices"
)

// ErrMAC marks an AUTN or AUTS that was made with other keys, or changed on its way.
var ErrMAC = errors.New("the AKA MAC is wrong, so K, OPc or the algorithm differs between the USIM and the network")

// Card holds the secrets of a USIM. It runs Milenage, or the XOR test algorithm if OPc is nil.
type Card struct {
	K   [16]byte
	OPc *[16]byte
}

// Vector is one challenge, with its answer and the keys that it gives.
type Vector struct {
	RAND, AUTN, CK, IK [16]byte
	RES                []byte // 8 octets from Milenage, 16 from XOR
}

// functions are those of TS 33.102 6.3.2 for one K and RAND.
type functions interface {
	macs(sqn [6]byte, amf uint16) (f1, f1Star [8]byte)
	keys() (res []byte, ck, ik [16]byte)
	masks() (f5, f5Star [6]byte)
}

func (c Card) functions(rand [16]byte) functions {
	if c.OPc == nil {
		return testAlgorithm(xor(c.K, rand))
	}
	return newMilenage(c.K, *c.OPc, rand)
}

// Vector makes a challenge. Sequence numbers have 48 bits; higher ones are dropped.
func (c Card) Vector(rand [16]byte, sqn uint64, amf uint16) Vector {
	f := c.functions(rand)
	mac, _ := f.macs(octets(sqn), amf)
	ak, _ := f.masks()
	concealed := octets(sqn ^ number(ak[:]))
	v := Vector{RAND: rand, AUTN: [16]byte(slices.Concat(concealed[:], binary.BigEndian.AppendUint16(nil, amf), mac[:]))}
	v.RES, v.CK, v.IK = f.keys()
	return v
}

// Authenticate checks a challenge as the USIM does. Whether sqn is fresh is for the caller to judge.
func (c Card) Authenticate(rand, autn [16]byte) (v Vector, sqn uint64, err error) {
	ak, _ := c.functions(rand).masks()
	sqn = number(autn[:6]) ^ number(ak[:])
	v = c.Vector(rand, sqn, binary.BigEndian.Uint16(autn[6:]))
	if subtle.ConstantTimeCompare(v.AUTN[:], autn[:]) != 1 {
		return Vector{}, 0, ErrMAC
	}
	return v, sqn, nil
}

// AUTS is the USIM's answer to a challenge whose sequence number is stale (TS 33.102 6.3.3).
func (c Card) AUTS(rand [16]byte, sqnMS uint64) [14]byte {
	f := c.functions(rand)
	_, mac := f.macs(octets(sqnMS), 0)
	_, ak := f.masks()
	concealed := octets(sqnMS ^ number(ak[:]))
	return [14]byte(slices.Concat(concealed[:], mac[:]))
}

// Resynchronise checks an AUTS, and returns the highest sequence number that the USIM has accepted.
func (c Card) Resynchronise(rand [16]byte, auts [14]byte) (sqnMS uint64, err error) {
	_, ak := c.functions(rand).masks()
	sqnMS = number(auts[:6]) ^ number(ak[:])
	if want := c.AUTS(rand, sqnMS); subtle.ConstantTimeCompare(want[:], auts[:]) != 1 {
		return 0, ErrMAC
	}
	return sqnMS, nil
}

func octets(sqn uint64) [6]byte { return [6]byte(binary.BigEndian.AppendUint64(nil, sqn)[2:]) }

func number(sqn []byte) uint64 { return binary.BigEndian.Uint64(append([]byte{0, 0}, sqn...)) }

func xor(a, b [16]byte) (sum [16]byte) {
	subtle.XORBytes(sum[:], a[:], b[:])
	return sum
}

// rotate turns x left by n octets.
func rotate(x [16]byte, n int) [16]byte { return [16]byte(slices.Concat(x[n:], x[:n])) }

// twice is SQN | AMF | SQN | AMF.
func twice(sqn [6]byte, amf uint16) [16]byte {
	return [16]byte(slices.Repeat(binary.BigEndian.AppendUint16(sqn[:], amf), 2))
}
