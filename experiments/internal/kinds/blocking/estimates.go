package blocking

import (
	"math"

	"github.com/closfab/closfab/fabric"
)

// Both estimates are approximations for calls that take a link each, given the
// share of ports that are busy. They are drawn beside a simulation, and never
// test one. Outside its range, an estimate is NaN.

// leeEstimate takes every link to be busy independently: [1 − (1 − pn/m)²]^m.
func leeEstimate(f fabric.Fabric, busy float64) float64 {
	free := 1 - busy*float64(f.Ports)/float64(f.Middle)
	if free < 0 {
		return math.NaN()
	}
	return math.Pow(1-float64(free*free), float64(f.Middle))
}

// jacobaeusEstimate is (n!)² / (m! (2n−m)!) · p^m (2−p)^(2n−m), for n ≤ m < 2n−1.
func jacobaeusEstimate(f fabric.Fabric, busy float64) float64 {
	n, m := f.Ports, f.Middle
	if m < n || m >= fabric.ChungRoss(n) {
		return math.NaN()
	}
	estimate := math.Pow(busy*(2-busy), float64(n))
	for k := range m - n {
		estimate *= float64(n-k) / float64(n+k+1) * busy / (2 - busy)
	}
	return estimate
}
