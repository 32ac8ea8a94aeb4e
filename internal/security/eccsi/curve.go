//nolint:staticcheck // Only the deprecated part of crypto/elliptic adds points.
package eccsi

import (
	"crypto/elliptic"
	"fmt"
	"math/big"
	"slices"
)

const (
	scalarSize = 32
	pointSize  = 1 + 2*scalarSize
)

var (
	curve     = elliptic.P256()
	order     = curve.Params().N
	generator = point{curve.Params().Gx, curve.Params().Gy}
)

// point is on P-256, or is (0, 0) for infinity.
type point struct{ x, y *big.Int }

func parsePoint(name string, data []byte) (point, error) {
	x, y := elliptic.Unmarshal(curve, data)
	if x == nil {
		return point{}, fmt.Errorf("the ECCSI %s is not an uncompressed point of P-256", name)
	}
	return point{x, y}, nil
}

func (a point) bytes() []byte { return slices.Concat([]byte{4}, octets(a.x), octets(a.y)) }

func (a point) plus(b point) point {
	x, y := curve.Add(a.x, a.y, b.x, b.y)
	return point{x, y}
}

func (a point) times(k *big.Int) point {
	x, y := curve.ScalarMult(a.x, a.y, k.Bytes())
	return point{x, y}
}

// timesGenerator uses the library's table, which makes it several times as fast as times.
func timesGenerator(k *big.Int) point {
	x, y := curve.ScalarBaseMult(k.Bytes())
	return point{x, y}
}

func integer(data []byte) *big.Int { return new(big.Int).SetBytes(data) }

func octets(n *big.Int) []byte { return n.FillBytes(make([]byte, scalarSize)) }

func reduce(n *big.Int) *big.Int { return n.Mod(n, order) }
