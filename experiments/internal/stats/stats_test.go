package stats

import (
	"math"
	"testing"
)

func TestSample(t *testing.T) {
	var s Sample
	for _, x := range []float64{2, 4, 4, 4, 5, 5, 7, 9} {
		s.Add(x)
	}
	if s.Mean() != 5 || s.Min != 2 || s.Max != 9 || math.Abs(s.StdDev()-math.Sqrt(32.0/7)) > 1e-12 {
		t.Errorf("%+v", s)
	}
}

func interval(chances float64, hits ...float64) (low, high float64) {
	var p Proportion
	for _, h := range hits {
		p.Add(h, chances, chances)
	}
	return p.Interval()
}

func TestIntervalAgainstClosedForms(t *testing.T) {
	for _, n := range []float64{10, 1e4, 1e7, 1e13} {
		want := -math.Expm1(math.Log(0.025) / (2 * n))
		if low, high := interval(n, 0, 0); low != 0 || math.Abs(high/want-1) > 1e-5 {
			t.Errorf("none in %g: %v to %v, want %v", 2*n, low, high, want)
		}
		if low, high := interval(n, n, n); high != 1 || math.Abs(low-(1-want)) > 1e-9 {
			t.Errorf("all of %g: %v to %v", 2*n, low, high)
		}
		if low, high := interval(n, 1, 0); !(low >= 0 && low < 0.5/n && high > 0.5/n && high <= 1) {
			t.Errorf("one in %g: %v to %v", 2*n, low, high)
		}
	}
	// Student's interval, with t = 2.776 and a standard error of 0.002/√2.
	if low, high := interval(1e6, 496_000, 498_000, 500_000, 502_000, 504_000); math.Abs((high-low)/2-2.776*0.002/math.Sqrt2) > 2e-5 {
		t.Errorf("%v to %v", low, high)
	}
	if low, high := interval(100, 30); low != 0 || high != 1 {
		t.Errorf("one replication: %v to %v", low, high)
	}
}
