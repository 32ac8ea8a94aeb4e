package sakke

import (
	"math/big"
	"math/bits"
	"sync"
)

// The comb method of Lim and Lee reads a scalar as rows of bits, and takes a whole column at each step from a table.
const (
	rows    = 8
	columns = 64 * limbs / rows
)

func column(k *big.Int, i int) (digit int) {
	for row := range rows {
		digit |= int(k.Bit(row*columns+i)) << row
	}
	return digit
}

// comb holds multiples of a point. Entry 0 is unused.
type comb [1 << rows]point

func newComb(base point) *comb {
	var sums [1 << rows]jacobian
	sums[0].z = one
	c := jacobian{base.x, base.y, one}
	for row := range rows {
		if row > 0 {
			for range columns {
				c.double()
			}
		}
		a, first := c.affine(), 1<<row
		sums[first] = c
		for i := 1; i < first; i++ {
			sums[first+i] = sums[i]
			sums[first+i].add(&a)
		}
	}
	table, inverses := new(comb), inverseZ(sums[:])
	for i := range table {
		table[i] = sums[i].scale(&inverses[i])
	}
	return table
}

func (t *comb) times(k *big.Int) point {
	var c jacobian
	for i := columns - 1; i >= 0; i-- {
		c.double()
		if digit := column(k, i); digit != 0 {
			c.add(&t[digit])
		}
	}
	return c.affine()
}

var multiplesOfP = sync.OnceValue(func() *comb { return newComb(point{newElement(px), newElement(py)}) })

var powersOfG = sync.OnceValue(func() *[1 << rows]gaussian {
	table := &[1 << rows]gaussian{{a: one}}
	power := gaussian{one, newElement(g)}
	for i := 1; i < len(table); i++ {
		if i > 1 && bits.OnesCount(uint(i)) == 1 {
			for range columns {
				power.square()
			}
		}
		table[i] = table[i-1<<(bits.Len(uint(i))-1)]
		table[i].mul(&power)
	}
	return table
})

// powerOfG is g^k in PF_p.
func powerOfG(k *big.Int) []byte {
	table, v := powersOfG(), gaussian{a: one}
	for i := columns - 1; i >= 0; i-- {
		v.square()
		v.mul(&table[column(k, i)])
	}
	return v.bytes()
}
