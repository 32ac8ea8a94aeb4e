package aka

import (
	"crypto/aes"
	"crypto/cipher"
)

// milenage is the algorithm set of TS 35.206 4.1, with its default rotations and constants.
type milenage struct {
	block     cipher.Block
	opc, temp [16]byte
}

func newMilenage(k, opc, rand [16]byte) milenage {
	block, err := aes.NewCipher(k[:])
	if err != nil {
		panic(err) // 16 octets are always a valid key
	}
	m := milenage{block: block, opc: opc}
	m.temp = m.encrypt(xor(rand, opc))
	return m
}

func (m milenage) encrypt(x [16]byte) [16]byte {
	m.block.Encrypt(x[:], x[:])
	return x
}

// out gives OUT2 to OUT5, for a rotation of r bits and a constant c.
func (m milenage) out(r int, c byte) [16]byte {
	return xor(m.encrypt(xor(rotate(xor(m.temp, m.opc), r/8), [16]byte{15: c})), m.opc)
}

func (m milenage) macs(sqn [6]byte, amf uint16) (f1, f1Star [8]byte) {
	out1 := xor(m.encrypt(xor(m.temp, rotate(xor(twice(sqn, amf), m.opc), 8))), m.opc)
	return [8]byte(out1[:8]), [8]byte(out1[8:])
}

func (m milenage) keys() (res []byte, ck, ik [16]byte) {
	out2 := m.out(0, 1)
	return out2[8:], m.out(32, 2), m.out(64, 4)
}

func (m milenage) masks() (f5, f5Star [6]byte) {
	out2, out5 := m.out(0, 1), m.out(96, 8)
	return [6]byte(out2[:6]), [6]byte(out5[:6])
}
