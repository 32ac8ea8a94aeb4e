package kms

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"slices"
)

const wrapIV uint64 = 0xa6a6a6a6a6a6a6a6

var errSize = errors.New("CipherValue has the wrong size for this key")

func newBlock(kek [32]byte) cipher.Block {
	block, err := aes.NewCipher(kek[:])
	if err != nil {
		panic(err) // 32 octets are always a valid key
	}
	return block
}

// pad brings a key to whole blocks of 8 octets, for which neither RFC 3394 nor TS 33.180 has a rule. It adds 1 to 8
// octets: zeros, and last their count. openMCX reports that of 3GPP's own test suite.
func pad(key []byte) []byte {
	count := 8 - len(key)%8
	return slices.Concat(key, make([]byte, count-1), []byte{byte(count)})
}

// unpad takes any padding of up to a block, or none, since the size of each key is known.
func unpad(padded []byte, size int) ([]byte, error) {
	if len(padded) < size || len(padded) > size+8 {
		return nil, errSize
	}
	return padded[:size], nil
}

// wrap is RFC 3394 2.2.1, for two or more whole blocks.
func wrap(kek [32]byte, blocks []byte) []byte {
	block, r, a := newBlock(kek), slices.Clone(blocks), wrapIV
	n := len(r) / 8
	for t := range 6 * n {
		ri := r[t%n*8:][:8]
		b := append(binary.BigEndian.AppendUint64(make([]byte, 0, 16), a), ri...)
		block.Encrypt(b, b)
		a = binary.BigEndian.Uint64(b) ^ uint64(t+1)
		copy(ri, b[8:])
	}
	return append(binary.BigEndian.AppendUint64(nil, a), r...)
}

// unwrap is RFC 3394 2.2.2.
func unwrap(kek [32]byte, wrapped []byte) ([]byte, error) {
	if len(wrapped) < 3*8 || len(wrapped)%8 != 0 {
		return nil, errSize
	}
	block, r, a := newBlock(kek), slices.Clone(wrapped[8:]), binary.BigEndian.Uint64(wrapped)
	n := len(r) / 8
	for t := 6*n - 1; t >= 0; t-- {
		ri := r[t%n*8:][:8]
		b := append(binary.BigEndian.AppendUint64(make([]byte, 0, 16), a^uint64(t+1)), ri...)
		block.Decrypt(b, b)
		a = binary.BigEndian.Uint64(b)
		copy(ri, b[8:])
	}
	if a != wrapIV {
		return nil, errors.New("it does not unwrap, so the TrK differs")
	}
	return r, nil
}
