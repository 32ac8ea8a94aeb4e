package sakke

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
)

func TestRFC6508AppendixA(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "vectors/vectors.json"))
	testenv.Check(t, err)
	var file struct {
		Values map[string]string `json:"rfc6508_appendix_A"`
	}
	testenv.Check(t, json.Unmarshal(data, &file))
	v := func(name string) []byte {
		value, err := hex.DecodeString(file.Values[name])
		testenv.Check(t, err)
		return value
	}
	same := func(name string, got []byte, want ...[]byte) {
		if want := slices.Concat(want...); !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, want %x", name, got, want)
		}
	}
	master, id, ssv := NewMaster(v("z")), v("b"), SSV(v("SSV"))
	public, key := master.PublicKey(), master.ReceiverKey(id)
	same("Z", public, []byte{4}, v("Zx"), v("Zy"))
	same("K", key, []byte{4}, v("Kbx"), v("Kby"))
	testenv.Check(t, Validate(public, id, key))
	same("r", exponent(ssv, id).Bytes(), v("r"))
	same("g^r", powerOfG(exponent(ssv, id)), v("g_r"))
	sent, err := Encapsulate(public, id, ssv)
	testenv.Check(t, err)
	same("R and H", sent, []byte{4}, v("Rbx"), v("Rby"), v("H"))
	got, err := Decapsulate(public, id, key, sent)
	testenv.Check(t, err)
	same("SSV", got[:], ssv[:])
}

func TestFieldAgreesWithMathBig(t *testing.T) {
	values := []*big.Int{new(big.Int), big.NewInt(1), new(big.Int).Sub(p, big.NewInt(1)), new(big.Int).Rsh(p, 1)}
	// These have extreme limbs in Montgomery form.
	for _, n := range []*big.Int{values[1], values[2], new(big.Int).Sub(new(big.Int).Rsh(radix, 1), values[1])} {
		values = append(values, new(big.Int).Mul(n, new(big.Int).ModInverse(radix, p)))
	}
	source, octets := rand.NewChaCha8([32]byte{}), make([]byte, elementSize)
	for range 30 {
		_, _ = source.Read(octets)
		values = append(values, new(big.Int).SetBytes(octets))
	}
	for name, op := range map[string]struct {
		got  func(z, x, y *element)
		want func(z, x, y *big.Int) *big.Int
	}{"+": {(*element).add, (*big.Int).Add}, "-": {(*element).sub, (*big.Int).Sub}, "*": {(*element).mul, (*big.Int).Mul}} {
		for _, a := range values {
			for _, b := range values {
				x, y := newElement(a), newElement(b)
				if op.got(&x, &x, &y); x != newElement(op.want(new(big.Int), a, b)) {
					t.Fatalf("%x %s %x: got %x", a, name, b, x.bytes())
				}
			}
		}
	}
}

func TestWrongKeysAndDataAreRefused(t *testing.T) {
	master, id := NewMaster([]byte("master")), []byte("alice")
	public, key, other := master.PublicKey(), master.ReceiverKey(id), master.ReceiverKey([]byte("bob"))
	sent, err := Encapsulate(public, id, SSV{1})
	testenv.Check(t, err)
	flip := func(data []byte, i int) []byte {
		data = bytes.Clone(data)
		data[i] ^= 1
		return data
	}
	orderTwo := point{}.bytes()
	for _, c := range []struct {
		public, key, data []byte
		want              string
	}{
		{public, other, sent, "another identifier"},
		{NewMaster([]byte("other")).PublicKey(), key, sent, "another identifier or KMS"},
		{public, key, flip(sent, Size-1), "damaged"},
		{public, key, slices.Concat(orderTwo, sent[pointSize:]), "damaged"},
		{public, key, flip(sent, 9), "data is not on the curve"},
		{public, key, sent[1:], "272 octets, want 273"},
		{nil, key, sent, "public key is not an uncompressed point"},
		{public, flip(key, 9), sent, "receiver key is not on the curve"},
		{public, orderTwo, sent, "receiver key is not of order q"},
	} {
		_, err := Decapsulate(c.public, id, c.key, c.data)
		testenv.Fails(t, err, c.want)
	}
	testenv.Fails(t, Validate(public, id, other), "does not belong")
}

func BenchmarkMultiply(b *testing.B) {
	x, y := newElement(px), newElement(py)
	for b.Loop() {
		x.mul(&x, &y)
	}
}

// BenchmarkTables is what the first use of an identifier and its key adds.
func BenchmarkTables(b *testing.B) {
	base := multiplesOfP()[1]
	for b.Loop() {
		newComb(base)
		_, err := newPairing(base)
		testenv.Check(b, err)
	}
}
