package fabric

import (
	"math/big"
)

// IsRate reports whether a number of links is above 0 and at most 1.
func IsRate(links *big.Rat) bool {
	return links != nil && links.Sign() > 0 && links.Cmp(big.NewRat(1, 1)) <= 0
}

// FormatRate writes a rate exactly: as a decimal where it has one, and as a
// fraction in lowest terms otherwise.
func FormatRate(rate *big.Rat) string {
	if digits, exact := rate.FloatPrec(); exact {
		return rate.FloatString(digits)
	}
	return rate.String()
}

// CommonUnit returns the smallest link capacity at which every rate, given in
// links, is a whole number of units. Where that would pass [MaxCapacity] it
// returns MaxCapacity, and the rates must be rounded.
func CommonUnit(rates ...*big.Rat) (capacity int64, rounded bool) {
	common, limit := big.NewInt(1), big.NewInt(MaxCapacity)
	for _, rate := range rates {
		missing := new(big.Rat).Mul(rate, new(big.Rat).SetInt(common)).Denom()
		if common.Mul(common, missing).Cmp(limit) > 0 {
			return MaxCapacity, true
		}
	}
	return common.Int64(), false
}

// Units converts a rate from 0 to 1 link into units, rounding upward.
func Units(rate *big.Rat, capacity int64) int64 {
	scaled := new(big.Int).Mul(rate.Num(), big.NewInt(capacity))
	whole, rest := scaled.QuoRem(scaled, rate.Denom(), new(big.Int))
	return whole.Int64() + int64(rest.Sign())
}
