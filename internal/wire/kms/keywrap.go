package kms

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"slices"
)

const wrapIV uint64 = 0xa6a6a6a6a6a6a6a6

func newBlock(kek [32]byte) cipher.Block {
	block, err := aes.NewCipher(kek[:])
	if err != nil {
		panic(err) // 32 octets are always a valid key
	}
	return block
}

// padded is the size that RFC 3394 can wrap: two or more blocks of 8 octets.
func padded(size int) int { return max(16, (size+7)&^7) }

// wrap is RFC 3394 2.2.1. Neither it nor TS 33.180 says how to wrap a curve point, whose size is odd; zeros follow it here.
func wrap(kek [32]byte, key []byte) []byte {
	block, r, a := newBlock(kek), make([]byte, padded(len(key))), wrapIV
	copy(r, key)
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

// unwrap is RFC 3394 2.2.2, for a key of that size.
func unwrap(kek [32]byte, wrapped []byte, size int) ([]byte, error) {
	if len(wrapped) != 8+padded(size) {
		return nil, errors.New("CipherValue has the wrong size for this key")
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
	return r[:size], nil
}
