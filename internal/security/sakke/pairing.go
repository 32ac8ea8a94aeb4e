package sakke

import (
	"errors"
	"math/big"
)

// line is y = slope·x - offset, a tangent or a chord of Miller's algorithm.
type line struct {
	slope, offset element
	tangent       bool
}

// pairing is the half of the Tate-Lichtenbaum pairing (RFC 6508 3.2) that depends only on the first point.
type pairing []line

func newPairing(base point) (pairing, error) {
	steps := q.BitLen() * 3 / 2 // a tangent for each bit, and a chord for at most every second one
	lines, after := make(pairing, 0, steps), make([]jacobian, 0, steps)
	c, negative := jacobian{base.x, base.y, one}, base.negative()
	step := func(slope element, tangent bool) {
		lines, after = append(lines, line{slope: slope, tangent: tangent}), append(after, c)
	}
	// The bits of 3n less those of n are twice the non-adjacent form of n, which has the fewest additions.
	n := new(big.Int).Sub(q, big.NewInt(1))
	triple := new(big.Int).Mul(n, big.NewInt(3))
	for i := triple.BitLen() - 2; i >= 1; i-- {
		step(c.double(), true)
		switch {
		case triple.Bit(i) > n.Bit(i):
			step(c.add(&base), false)
		case triple.Bit(i) < n.Bit(i):
			step(c.add(&negative), false)
		}
	}
	if c.z.isZero() || base.y.isZero() || c.affine() != negative {
		return nil, errors.New("is not of order q")
	}
	for i, inverse := range inverseZ(after) {
		// Each line passes through the negative of the step's result.
		l, a := &lines[i], after[i].scale(&inverse)
		l.slope.mul(&l.slope, &inverse)
		l.offset.mul(&l.slope, &a.x)
		l.offset.add(&l.offset, &a.y)
	}
	return lines, nil
}

// with completes the pairing. Between points of order q it is symmetric.
func (lines pairing) with(a point) []byte {
	v, value := gaussian{a: one}, gaussian{b: a.y}
	for i := range lines {
		l := &lines[i]
		if l.tangent {
			v.square()
		}
		value.a.mul(&l.slope, &a.x)
		value.a.add(&value.a, &l.offset)
		v.mul(&value)
	}
	// The power (p+1)/q is 4.
	v.square()
	v.square()
	return v.bytes()
}
