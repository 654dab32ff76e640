package fabric

import (
	"cmp"
	"math/big"
	"math/bits"
)

// A Share is a load as a part of a capacity, exactly.
type Share struct{ Load, Capacity int64 }

// Compare orders two shares as [cmp.Compare] does. Their capacities are positive.
func (s Share) Compare(other Share) int {
	high, low := bits.Mul64(uint64(s.Load), uint64(other.Capacity))
	otherHigh, otherLow := bits.Mul64(uint64(other.Load), uint64(s.Capacity))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// Of returns that share of another capacity, rounded down, and at most [MaxLoad].
func (s Share) Of(capacity int64) int64 {
	high, low := bits.Mul64(uint64(s.Load), uint64(capacity))
	if high >= uint64(s.Capacity) {
		return MaxLoad
	}
	whole, _ := bits.Div64(high, low, uint64(s.Capacity))
	return int64(min(whole, MaxLoad))
}

// Percent writes the share exactly, as in "87.5%". One that has no decimal is a fraction, as in "2/3".
func (s Share) Percent() string {
	share := big.NewRat(s.Load, s.Capacity)
	if _, isDecimal := share.FloatPrec(); !isDecimal {
		return share.String()
	}
	return FormatRate(share.Mul(share, big.NewRat(100, 1))) + "%"
}

// Float is for display.
func (s Share) Float() float64 { return float64(s.Load) / float64(s.Capacity) }
