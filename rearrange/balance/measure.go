package balance

import (
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// A Deviation says how far a decomposition is from Conjecture 3.
type Deviation struct {
	Above   int // the most that a degree passes ⌈αd⌉
	Below   int // the most that a degree falls short of ⌊αd⌋
	Outside int // pairs of a vertex and a part that do either
}

// MeetsConjecture reports whether there is no deviation at all.
func (d Deviation) MeetsConjecture() bool { return d.Outside == 0 }

// Measure finds a decomposition's deviation in exact arithmetic, apart from the
// tables that the algorithm steers by.
func Measure(edges *fabric.CallSet, shares []*big.Rat, parts []int32) (Deviation, error) {
	var d Deviation
	shares, err := Normalize(shares)
	if err != nil {
		return d, err
	}
	ends, vertices, err := numberVertices(edges, len(shares))
	if err != nil {
		return d, err
	}
	if len(parts) != len(ends) {
		return d, fmt.Errorf("%d edges but %d parts", len(ends), len(parts))
	}
	degree, inPart := make([]int64, vertices), make([]int, vertices*len(shares))
	for e, part := range parts {
		if part < 0 || int(part) >= len(shares) {
			return d, fmt.Errorf("edge %d is in part %d, of %d", e, part, len(shares))
		}
		for _, v := range ends[e] {
			degree[v]++
			inPart[int(v)*len(shares)+int(part)]++
		}
	}
	var floor, rest big.Int
	for i, got := range inPart {
		share := shares[i%len(shares)]
		floor.QuoRem(floor.Mul(floor.SetInt64(degree[i/len(shares)]), share.Num()), share.Denom(), &rest)
		above, below := got-int(floor.Int64())-rest.Sign(), int(floor.Int64())-got
		d.Above, d.Below = max(d.Above, above), max(d.Below, below)
		if max(above, below) > 0 {
			d.Outside++
		}
	}
	return d, nil
}
