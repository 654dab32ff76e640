package traffic

import "math"

// Package math's Log and Exp differ in their last bits between processors, and
// Go may fuse a multiplication with an addition unless a conversion forbids it.
// These use only correctly rounded operations, so random streams repeat anywhere.

// unit maps a random word to [0, 1).
func unit(word uint64) float64 { return float64(float64(word>>11) / (1 << 53)) }

// log sums the series of 2·atanh((m−1)/(m+1)) for a mantissa m near 1.
func log(x float64) float64 {
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = mantissa+mantissa, exponent-1
	}
	s := (mantissa - 1) / (mantissa + 1)
	var sum float64
	for _, c := range [...]float64{2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2} {
		sum = float64(sum*(s*s)) + c
	}
	return float64(s*sum) + float64(float64(exponent)*math.Ln2)
}

// exp sums the Taylor series of what is left after taking out a power of two.
func exp(x float64) float64 {
	twos := math.Round(x / math.Ln2)
	rest, sum := x-float64(twos*math.Ln2), 1.0
	for _, c := range [...]float64{1. / 12, 1. / 11, 1. / 10, 1. / 9, 1. / 8, 1. / 7, 1. / 6, 1. / 5, 1. / 4, 1. / 3, 1. / 2, 1} {
		sum = 1 + float64(sum*(rest*c))
	}
	return math.Ldexp(sum, int(twos))
}

func pow(x, y float64) float64 { return exp(float64(y * log(x))) }
