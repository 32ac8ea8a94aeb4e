package sakke

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

const pointSize = 1 + 2*elementSize

// point is on the curve, and never at infinity.
type point struct{ x, y element }

func parsePoint(data []byte) (point, error) {
	if len(data) != pointSize || data[0] != 4 {
		return point{}, fmt.Errorf("is not an uncompressed point of %d octets", pointSize)
	}
	x, y := new(big.Int).SetBytes(data[1:1+elementSize]), new(big.Int).SetBytes(data[1+elementSize:])
	rest := new(big.Int).Mul(x, x)
	rest.Sub(rest, big.NewInt(3)).Mul(rest, x).Sub(rest, new(big.Int).Mul(y, y)).Mod(rest, p)
	if x.Cmp(p) >= 0 || y.Cmp(p) >= 0 || rest.Sign() != 0 {
		return point{}, errors.New("is not on the curve")
	}
	return point{newElement(x), newElement(y)}, nil
}

func (a point) negative() point {
	a.y.sub(&element{}, &a.y)
	return a
}

// jacobian is the point (x/z², y/z³). Its zero value is the point at infinity.
type jacobian struct{ x, y, z element }

// double returns the tangent's slope times the new z.
func (c *jacobian) double() (slope element) {
	var zz, yy, s, t element
	zz.mul(&c.z, &c.z)
	s.sub(&c.x, &zz)
	t.add(&c.x, &zz)
	t.mul(&s, &t)
	slope.add(&t, &t)
	slope.add(&slope, &t) // 3(x² - z⁴)
	t.add(&c.y, &c.y)
	c.z.mul(&t, &c.z)
	yy.mul(&t, &c.y)
	s.add(&yy, &yy)
	yy.mul(&yy, &s) // 8y⁴
	s.mul(&s, &c.x) // 4xy²
	c.x.mul(&slope, &slope)
	c.x.sub(&c.x, &s)
	c.x.sub(&c.x, &s)
	s.sub(&s, &c.x)
	c.y.mul(&slope, &s)
	c.y.sub(&c.y, &yy)
	return slope
}

// add returns the chord's slope times the new z.
func (c *jacobian) add(a *point) (slope element) {
	if c.z.isZero() {
		*c = jacobian{a.x, a.y, one}
		return slope
	}
	var h, t, v element
	t.mul(&c.z, &c.z)
	h.mul(&a.x, &t)
	h.sub(&h, &c.x)
	t.mul(&t, &c.z)
	slope.mul(&a.y, &t)
	slope.sub(&slope, &c.y)
	if h.isZero() && slope.isZero() {
		return c.double()
	}
	c.z.mul(&c.z, &h)
	t.mul(&h, &h)
	v.mul(&c.x, &t)
	h.mul(&h, &t)
	c.x.mul(&slope, &slope)
	c.x.sub(&c.x, &h)
	c.x.sub(&c.x, &v)
	c.x.sub(&c.x, &v)
	v.sub(&v, &c.x)
	h.mul(&h, &c.y)
	c.y.mul(&slope, &v)
	c.y.sub(&c.y, &h)
	return slope
}

// scale returns the point, given 1/z.
func (c *jacobian) scale(inverse *element) (a point) {
	var t element
	t.mul(inverse, inverse)
	a.x.mul(&c.x, &t)
	t.mul(&t, inverse)
	a.y.mul(&c.y, &t)
	return a
}

// affine gives (0, 0), which is in no group of order q, for the point at infinity.
func (c *jacobian) affine() point {
	var inverse element
	inverse.invert(&c.z)
	return c.scale(&inverse)
}

func (a point) bytes() []byte { return slices.Concat([]byte{4}, a.x.bytes(), a.y.bytes()) }

// inverseZ returns 1/z for each point.
func inverseZ(points []jacobian) []element {
	all := make([]element, len(points))
	for i := range points {
		all[i] = points[i].z
	}
	invertAll(all)
	return all
}
