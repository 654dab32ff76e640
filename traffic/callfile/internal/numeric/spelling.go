package numeric

import (
	"math/big"
	"strconv"
)

// Shorten undoes the way that printf spells out a float64: 1.000000000000000056e-01
// and 0.10000000000000001 both stand for 0.1. It changes a number only if that is,
// digit for digit, how the float64 of a decimal of at most 12 digits is printed.
func (n Number) Shorten() (short Number, ok bool) {
	if n.Factor == nil && (n.Mantissa < 1e15 || !nearlyRound(n.Mantissa)) || n.Exponent >= 0 || n.Measure != Bare {
		return n, false
	}
	digits := strconv.FormatUint(n.Mantissa, 10)
	if n.Factor != nil {
		digits = n.Factor.RatString()
		if n.Mantissa != 1 || !n.Factor.IsInt() || len(digits) < 16 {
			return n, false
		}
	}
	exact := n.Rat()
	float, _ := exact.Float64()
	printed, _ := new(big.Rat).SetString(strconv.FormatFloat(float, 'e', len(digits)-1, 64))
	if printed == nil || printed.Cmp(exact) != 0 {
		return n, false
	}
	text := strconv.FormatFloat(float, 'e', -1, 64)
	short, ok = (&Reader{}).readSimple([]byte(text), 0)
	short.Untidy = true
	if !ok || short.Mantissa >= 1e12 || short.Rat().Cmp(exact) == 0 {
		return n, false
	}
	return short, true
}

// nearlyRound is the quick test: the digits after the twelfth are within a float64's error of none.
func nearlyRound(mantissa uint64) bool {
	unit := uint64(1e4)
	for limit := uint64(1e16); mantissa >= limit && unit < 1e7; limit *= 10 {
		unit *= 10
	}
	rest := mantissa % unit
	return rest > 0 && min(rest, unit-rest) <= 1+mantissa>>52
}
