// Package stats summarizes independent trials in constant memory.
//
// Products are converted to float64 to forbid fused multiply-add, so that every
// processor writes the same results.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Sample accumulates values, by Welford's method.
type Sample struct {
	Count         int
	Sum, Min, Max float64
	mean, squares float64
}

// Add takes one more value.
func (s *Sample) Add(x float64) {
	s.Count++
	if s.Count == 1 {
		s.Min, s.Max = x, x
	}
	s.Sum, s.Min, s.Max = s.Sum+x, min(s.Min, x), max(s.Max, x)
	before := x - s.mean
	s.mean += before / float64(s.Count)
	s.squares += float64(before * (x - s.mean))
}

// Mean is NaN for an empty sample.
func (s *Sample) Mean() float64 { return s.Sum / float64(s.Count) }

// StdDev is the sample standard deviation, and 0 for a single value.
func (s *Sample) StdDev() float64 { return math.Sqrt(s.squares / float64(max(1, s.Count-1))) }

// HalfWidth is half of Student's 95% interval around the mean of so many independent values. It is NaN for one.
func HalfWidth(stdDev float64, count int) float64 {
	if count < 2 {
		return math.NaN()
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(count - 1)}.Quantile(0.975) * stdDev / math.Sqrt(float64(count))
}
