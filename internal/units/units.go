// Package units is the one place that knows units: of speeds, of sizes and of times. It reads quantities, and words them.
package units

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Format writes a whole number in full, any other to so many significant
// digits, and NaN as an empty cell.
func Format(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return ""
	case x == math.Trunc(x) && math.Abs(x) < 1e18:
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', max(digits, len(strconv.Itoa(int(min(x, 1e17))))), 64)
}

// Gbps is the unit in which closfab gives every speed.
const Gbps = "Gb/s"

// InGbps converts a speed from bit/s.
func InGbps(speed *big.Rat) *big.Rat { return new(big.Rat).Quo(speed, big.NewRat(1e9, 1)) }

// Speed words a number of Gb/s, or a load and a capacity, as in "380 of 400 Gb/s".
func Speed(numbers ...string) string { return strings.Join(numbers, " of ") + " " + Gbps }
