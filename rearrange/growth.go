package rearrange

import (
	"math"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// Growth returns how far every call's rate can be multiplied while each of some failures from [Problem.Survive]
// is survived. At shown, the routings that were found still keep to the fill. Above limit, some failure is proved
// not to be survived. Both are 0 if a failure leaves a call no path, and nil if there are no loads to multiply.
//
// That covers the cables which were not in use, and so were not tried: the routing
// that does without the switch above such a cable does without the cable too.
func (p *Problem) Growth(failures []Failure) (shown, limit *big.Rat) {
	found, bound := fabric.Share{Capacity: 1}, fabric.Share{Capacity: 1}
	fill, _ := p.cables.Fill()
	for _, f := range failures {
		if math.IsInf(f.Congestion, 1) {
			return new(big.Rat), new(big.Rat)
		}
		found, bound = fuller(found, f.Lightest), fuller(bound, f.LightestBound)
	}
	if bound.Load == 0 {
		return nil, nil
	}
	return ratio(fill, found), ratio(fill, bound)
}

func fuller(a, b fabric.Share) fabric.Share {
	if b.Compare(a) > 0 {
		return b
	}
	return a
}

func ratio(a, b fabric.Share) *big.Rat {
	return new(big.Rat).Quo(big.NewRat(a.Load, a.Capacity), big.NewRat(b.Load, b.Capacity))
}
