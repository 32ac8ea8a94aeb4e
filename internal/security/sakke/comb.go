package sakke

import (
	"math/big"
	"sync"
)

// The comb method of Lim and Lee reads a scalar as rows of bits, and takes a whole column at each step from a table.
// The columns are cut into blocks with a table each, and the blocks share their doublings.
const (
	rows    = 8
	blocks  = 4
	columns = 64 * limbs / rows / blocks // of one block
	digits  = 1 << rows
)

func column(k *big.Int, block, i int) (digit int) {
	for row := range rows {
		digit |= int(k.Bit((row*blocks+block)*columns+i)) << row
	}
	return digit
}

// comb holds multiples of a point, by block and digit. Digit 0 is unused.
type comb [blocks][digits]point

func newComb(base point) *comb {
	sums := make([]jacobian, blocks*digits)
	c := jacobian{base.x, base.y, one}
	for tooth := range rows * blocks {
		if tooth > 0 {
			for range columns {
				c.double()
			}
		}
		a, first, block := c.affine(), 1<<(tooth/blocks), sums[tooth%blocks*digits:]
		block[0].z, block[first] = one, c // inverseZ takes no zero
		for i := 1; i < first; i++ {
			block[first+i] = block[i]
			block[first+i].add(&a)
		}
	}
	table := new(comb)
	for i, inverse := range inverseZ(sums) {
		table[i/digits][i%digits] = sums[i].scale(&inverse)
	}
	return table
}

// base is the point whose multiples the table holds.
func (t *comb) base() point { return t[0][1] }

func (t *comb) times(k *big.Int) point {
	var c jacobian
	for i := columns - 1; i >= 0; i-- {
		c.double()
		for block := range blocks {
			if digit := column(k, block, i); digit != 0 {
				c.add(&t[block][digit])
			}
		}
	}
	return c.affine()
}

var multiplesOfP = sync.OnceValue(func() *comb { return newComb(point{newElement(px), newElement(py)}) })

// powersOfG holds each power by its representation in F_p (RFC 6508 2.1), which saves a multiplication at each use.
var powersOfG = sync.OnceValue(func() *[blocks][digits]element {
	powers := make([]gaussian, blocks*digits)
	power := gaussian{one, newElement(g)}
	for tooth := range rows * blocks {
		if tooth > 0 {
			for range columns {
				power.square()
			}
		}
		first, block := 1<<(tooth/blocks), powers[tooth%blocks*digits:]
		block[0].a = one
		for i := range first {
			block[first+i] = block[i]
			block[first+i].mul(&power)
		}
	}
	inverses := make([]element, len(powers))
	for i := range powers {
		inverses[i] = powers[i].a
	}
	invertAll(inverses)
	table := new([blocks][digits]element)
	for i := range powers {
		table[i/digits][i%digits].mul(&powers[i].b, &inverses[i])
	}
	return table
})

// powerOfG is g^k in PF_p.
func powerOfG(k *big.Int) []byte {
	table, v := powersOfG(), gaussian{a: one}
	for i := columns - 1; i >= 0; i-- {
		v.square()
		for block := range blocks {
			v.mulRepresented(&table[block][column(k, block, i)])
		}
	}
	return v.bytes()
}
