package sakke

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"mcxbench/internal/testenv"
)

// appendixA is the test data of RFC 6508 (M. Groves), appendix A. It uses parameter set 1 of RFC 6509.
var appendixA = map[string]string{
	"b": "323031312D30320074656C3A2B34343737303039303031323300",
	"z": "AFF429D35F84B110D094803B3595A6E2998BC99F",
	"Zx": "5958EF1B1679BF099B3A030DF255AA6A23C1D8F143D4D23F753E69BD27A832F3" +
		"8CB4AD53DDEF4260B0FE8BB45C4C1FF510EFFE300367A37B61F701D914AEF097" +
		"24825FA0707D61A6DFF4FBD7273566CDDE352A0B04B7C16A78309BE640697DE7" +
		"47613A5FC195E8B9F328852A579DB8F99B1D0034479EA9C5595F47C4B2F54FF2",
	"Zy": "1508D37514DCF7A8E143A6058C09A6BF2C9858CA37C258065AE6BF7532BC8B5B" +
		"63383866E0753C5AC0E72709F8445F2E6178E065857E0EDA10F68206B63505ED" +
		"87E534FB2831FF957FB7DC619DAE61301EEACC2FDA3680EA4999258A833CEA8F" +
		"C67C6D19487FB449059F26CC8AAB655AB58B7CC796E24E9A394095754F5F8BAE",
	"SSV": "123456789ABCDEF0123456789ABCDEF0",
	"r": "13EE3E1B8DAC5DB168B1CEB32F0566A4C273693F78BAFFA2A2EE6A686E6BD90F" +
		"8206CCAB84E7F42ED39BD4FB131012ECCA2ECD2119414560C17CAB46B956A80F" +
		"58A3302EB3E2C9A228FBA7ED34D8ACA2392DA1FFB0B17B2320AE09AAEDFD0235" +
		"F6FE0EB65337A63F9CC97728B8E5AD0460FADE144369AA5B2166213247712096",
	"Rbx": "44E8AD44AB8592A6A5A3DDCA5CF896C718043606A01D650DEF37A01F37C228C3" +
		"32FC317354E2C274D4DAF8AD001054C76CE57971C6F4486D5723043261C506EB" +
		"F5BE438F53DE04F067C776E0DD3B71A6290133283725A532F21AF145126DC1D7" +
		"77ECC27BE50835BD28098B8A73D9F801D893793A41FF5C49B87E79F2BE4D56CE",
	"Rby": "557E134AD85BB1D4B9CE4F8BE4B08A12BABF55B1D6F1D7A638019EA28E15AB1C" +
		"9F76375FDD1210D4F4351B9A009486B7F3ED46C965DED2D80DADE4F38C6721D5" +
		"2C3AD103A10EBD2959248B4EF006836BF097448E6107C9EDEE9FB704823DF199" +
		"F832C905AE45F8A247A072D8EF729EABC5E27574B07739B34BE74A532F747B86",
	"g_r": "7D2A8438E6291C649B6579EB3B79EAE948B1DE9E5F7D1F4070A08F8DB6B3C515" +
		"6F2201AFFBB5CB9D82AA3EC0D0398B89ABC78A13A760C0BF3F77E63D0DF3F1A3" +
		"41A41B8811DF197FD6CD0F003125606F4F109F400F7292A10D255E3C0EBCCB42" +
		"53FB182C68F09CF6CD9C4A53DA6C74AD007AF36B8BCA979D5895E282F483FCD6",
	"H": "89E0BC661AA1E91638E6ACC84E496507",
	"Kbx": "93AF67E5007BA6E6A80DA793DA300FA4B52D0A74E25E6E7B2B3D6EE9D18A9B5C" +
		"5023597BD82D8062D34019563BA1D25C0DC56B7B979D74AA50F29FBF11CC2C93" +
		"F5DFCA615E609279F6175CEADB00B58C6BEE1E7A2A47C4F0C456F05259A6FA94" +
		"A634A40DAE1DF593D4FECF688D5FC678BE7EFC6DF3D6835325B83B2C6E69036B",
	"Kby": "155F0A27241094B04BFB0BDFAC6C670A65C325D39A069F03659D44CA27D3BE8D" +
		"F311172B554160181CBE94A2A783320CED590BC42644702CF371271E496BF20F" +
		"588B78A1BC01ECBB6559934BDD2FB65D2884318A33D1A42ADF5E33CC5800280B" +
		"28356497F87135BAB9612A17260424409AC15FEE996B744C332151235DECB0F5",
}

func TestRFC6508AppendixA(t *testing.T) {
	v := func(name string) []byte {
		value, err := hex.DecodeString(appendixA[name])
		if err != nil || len(value) == 0 {
			t.Fatalf("the appendix has no value %s: %v", name, err)
		}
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
	}{
		"+": {(*element).add, (*big.Int).Add}, "generic +": {(*element).addGeneric, (*big.Int).Add},
		"-": {(*element).sub, (*big.Int).Sub}, "generic -": {(*element).subGeneric, (*big.Int).Sub},
		"*": {(*element).mul, (*big.Int).Mul}, "generic *": {(*element).mulGeneric, (*big.Int).Mul},
	} {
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

func TestTheTablesAgreeWithDoublingAndAdding(t *testing.T) {
	base, source, octets := multiplesOfP().base(), rand.NewChaCha8([32]byte{1}), make([]byte, elementSize)
	scalars := []*big.Int{big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), columns), new(big.Int).Sub(q, big.NewInt(1))}
	for range 5 {
		_, _ = source.Read(octets)
		scalars = append(scalars, new(big.Int).Mod(new(big.Int).SetBytes(octets), q))
	}
	for _, k := range scalars {
		multiple, power := jacobian{}, gaussian{a: one}
		for i := k.BitLen() - 1; i >= 0; i-- {
			multiple.double()
			if power.square(); k.Bit(i) == 1 {
				multiple.add(&base)
				power.mul(&gaussian{one, newElement(g)})
			}
		}
		if multiplesOfP().times(k) != multiple.affine() || !bytes.Equal(powerOfG(k), power.bytes()) {
			t.Errorf("they differ for %x", k)
		}
	}
}

func FuzzFieldAgreesWithTheGenericOne(f *testing.F) {
	f.Add(bytes.Repeat([]byte{0xFF}, elementSize-1), new(big.Int).Sub(p, big.NewInt(1)).Bytes())
	f.Fuzz(func(t *testing.T, a, b []byte) {
		limbsOf := func(octets []byte) element {
			n := new(big.Int).SetBytes(octets)
			return split(n.Mod(n, p))
		}
		x, y := limbsOf(a), limbsOf(b)
		var got, want [3]element
		got[0].add(&x, &y)
		got[1].sub(&x, &y)
		got[2].mul(&x, &y)
		want[0].addGeneric(&x, &y)
		want[1].subGeneric(&x, &y)
		want[2].mulGeneric(&x, &y)
		if got != want {
			t.Errorf("got %x, want %x", got, want)
		}
	})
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
	// What is remembered of the right data and keys must not let any of the wrong ones pass.
	_, err = Decapsulate(public, id, key, sent)
	testenv.Check(t, err)
	_, err = Decapsulate(public, []byte("bob"), key, sent)
	testenv.Fails(t, err, "another identifier")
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
	base := multiplesOfP().base()
	for b.Loop() {
		newComb(base)
		_, err := newPairing(base)
		testenv.Check(b, err)
	}
}
