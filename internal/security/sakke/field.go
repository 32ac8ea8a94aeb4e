package sakke

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

const (
	limbs       = 16
	elementSize = 8 * limbs
)

// element is a member of F_p in Montgomery form, least significant limb first. Results may share memory with operands.
// Its add, sub and mul are in assembly where the processor has ADX, and else the generic ones below.
// The limb loops are hidden from the race detector, which would make them many times slower.
type element [limbs]uint64

var (
	radix   = new(big.Int).Lsh(big.NewInt(1), 64*limbs)
	modulus = split(p)
	// negInverse is -1/p modulo 2^64.
	negInverse = -split(new(big.Int).ModInverse(p, radix))[0]
	one        = newElement(big.NewInt(1))
)

func split(n *big.Int) (z element) {
	octets := n.FillBytes(make([]byte, elementSize))
	for i := range z {
		z[i] = binary.BigEndian.Uint64(octets[elementSize-8*(i+1):])
	}
	return z
}

func newElement(n *big.Int) element {
	shifted := new(big.Int).Mul(n, radix)
	return split(shifted.Mod(shifted, p))
}

func (z *element) bytes() []byte {
	var plain element
	plain.mul(z, &element{1})
	octets := make([]byte, elementSize)
	for i, limb := range plain {
		binary.BigEndian.PutUint64(octets[elementSize-8*(i+1):], limb)
	}
	return octets
}

func (z *element) isZero() bool { return *z == element{} }

// reduce sets z to t mod p, where t and the carry above it are below 2p.
//
//go:norace
func (z *element) reduce(t *element, carry uint64) {
	var borrow uint64
	for i := range limbs {
		z[i], borrow = bits.Sub64(t[i], modulus[i], borrow)
	}
	if borrow > carry {
		*z = *t
	}
}

//go:norace
func (z *element) addGeneric(x, y *element) {
	var t element
	var carry uint64
	for i := range limbs {
		t[i], carry = bits.Add64(x[i], y[i], carry)
	}
	z.reduce(&t, carry)
}

//go:norace
func (z *element) subGeneric(x, y *element) {
	var borrow, carry uint64
	for i := range limbs {
		z[i], borrow = bits.Sub64(x[i], y[i], borrow)
	}
	if borrow != 0 {
		for i := range limbs {
			z[i], carry = bits.Add64(z[i], modulus[i], carry)
		}
	}
}

// accumulate adds x·y to a number of three limbs. Marking it go:norace would stop it being inlined under -race.
func accumulate(x, y, low, middle, high uint64) (_, _, _ uint64) {
	hi, lo := bits.Mul64(x, y)
	low, carry := bits.Add64(low, lo, 0)
	middle, carry = bits.Add64(middle, hi, carry)
	high, _ = bits.Add64(high, 0, carry)
	return low, middle, high
}

// mulGeneric is Montgomery multiplication, column by column.
//
//go:norace
func (z *element) mulGeneric(x, y *element) {
	var m, t element
	var low, middle, high uint64
	for k := range limbs {
		for i := range k {
			j := (k - i) & (limbs - 1)
			low, middle, high = accumulate(x[i], y[j], low, middle, high)
			low, middle, high = accumulate(m[i], modulus[j], low, middle, high)
		}
		low, middle, high = accumulate(x[k], y[0], low, middle, high)
		m[k] = low * negInverse
		_, low, middle = accumulate(m[k], modulus[0], low, middle, high)
		high = 0
	}
	for k := range limbs {
		for i := k + 1; i < limbs; i++ {
			j := (k - i) & (limbs - 1)
			low, middle, high = accumulate(x[i], y[j], low, middle, high)
			low, middle, high = accumulate(m[i], modulus[j], low, middle, high)
		}
		t[k], low, middle, high = low, middle, high, 0
	}
	z.reduce(&t, low)
}

// invert leaves zero as it is.
func (z *element) invert(x *element) {
	n := new(big.Int).SetBytes(x.bytes())
	n.ModInverse(n, p)
	*z = newElement(n)
}

// invertAll inverts elements, none of them zero, for the price of one inversion.
func invertAll(all []element) {
	before := make([]element, len(all))
	product := one
	for i := range all {
		before[i] = product
		product.mul(&product, &all[i])
	}
	product.invert(&product)
	for i := len(all) - 1; i >= 0; i-- {
		before[i].mul(&before[i], &product)
		product.mul(&product, &all[i])
	}
	copy(all, before)
}

// gaussian is a + ib in F_p². It stands for a member of PF_p, so a factor in F_p makes no difference (RFC 6508 2.1).
type gaussian struct{ a, b element }

func (z *gaussian) square() {
	var sum, difference element
	sum.add(&z.a, &z.b)
	difference.sub(&z.a, &z.b)
	z.b.mul(&z.a, &z.b)
	z.b.add(&z.b, &z.b)
	z.a.mul(&sum, &difference)
}

func (z *gaussian) mul(x *gaussian) {
	var s, t, bb element
	s.add(&z.a, &z.b)
	t.add(&x.a, &x.b)
	bb.mul(&z.b, &x.b)
	z.a.mul(&z.a, &x.a)
	z.b.mul(&s, &t)
	z.b.sub(&z.b, &z.a)
	z.b.sub(&z.b, &bb)
	z.a.sub(&z.a, &bb)
}

// mulRepresented multiplies by the member of PF_p that t represents, which is 1 + i·t.
func (z *gaussian) mulRepresented(t *element) {
	var at, bt element
	at.mul(&z.a, t)
	bt.mul(&z.b, t)
	z.a.sub(&z.a, &bt)
	z.b.add(&z.b, &at)
}

// bytes is the representation b/a in F_p.
func (z *gaussian) bytes() []byte {
	var t element
	t.invert(&z.a)
	t.mul(&t, &z.b)
	return t.bytes()
}
