package pattern

import (
	"math"
	"slices"
)

const (
	tolerance = 1e-9
	leastRate = 1e-7 // of a pivot
	wobble    = 1e-7 // added to each need, in differing amounts, so that no pivot stalls
)

// A simplex is the revised simplex method on: use the fewest patterns that hold at least the edges
// needed. Its products are converted to float64 to forbid fused multiply-add, so that every
// processor takes the same pivots.
type simplex struct {
	inverse []float64 // of the basis, by rows
	basis   []Pattern // nil for a column of surplus, which costs nothing
	amounts []float64 // of each basic column
	duals   []float64
	rates   []float64 // scratch: the entering column in terms of the basis
}

// newSimplex starts from one pattern for each kind. Every need is positive.
func newSimplex(d Demand) *simplex {
	n := len(d.Kinds)
	s := &simplex{inverse: make([]float64, n*n), rates: make([]float64, n)}
	for i, k := range d.Kinds {
		fit := min(k.Count, d.Capacity/k.Weight)
		_, spread := math.Modf(float64(float64(i) * math.Phi))
		s.inverse[i*n+i] = 1 / float64(fit)
		s.basis, s.duals = append(s.basis, Pattern{{int32(i), int32(fit)}}), append(s.duals, 1/float64(fit))
		s.amounts = append(s.amounts, (float64(k.Count)+float64(wobble*(1+spread)))/float64(fit))
	}
	return s
}

func (s *simplex) clone() *simplex {
	return &simplex{slices.Clone(s.inverse), slices.Clone(s.basis), slices.Clone(s.amounts), slices.Clone(s.duals), s.rates}
}

func (s *simplex) row(r int) []float64 { return s.inverse[r*len(s.duals):][:len(s.duals)] }

// enter pivots a pattern into the basis, or with a count of −1 a kind's surplus. Gain is the
// column's price less its cost. It returns the cells that it worked on, or 0 if there is no pivot.
func (s *simplex) enter(column Pattern, gain float64) (work int) {
	leaving := -1
	for r := range s.rates {
		row, rate := s.row(r), 0.0
		for _, part := range column {
			rate += float64(row[part.Kind] * float64(part.Count))
		}
		s.rates[r] = rate
		if rate > leastRate && (leaving < 0 || s.amounts[r]*s.rates[leaving] < s.amounts[leaving]*rate) {
			leaving = r
		}
	}
	if leaving < 0 {
		return 0
	}
	pivot, scale := s.row(leaving), 1/s.rates[leaving]
	for i := range pivot {
		pivot[i] *= scale
	}
	s.amounts[leaving] *= scale
	for r, rate := range s.rates {
		if r != leaving && math.Abs(rate) > tolerance*tolerance/leastRate {
			subtract(s.row(r), rate, pivot)
			s.amounts[r] = max(0, s.amounts[r]-float64(rate*s.amounts[leaving]))
			work += len(pivot)
		}
	}
	subtract(s.duals, gain, pivot)
	s.basis[leaving] = column
	if column[0].Count < 0 {
		s.basis[leaving] = nil
	}
	return work + 2*(1+len(column))*len(pivot)
}

// withdraw takes so many copies of a basic pattern out of the need. If the basis had fewer, the
// others now cover too much, and the pattern's negative stands in the basis as their surplus.
func (s *simplex) withdraw(r int, copies int64) {
	s.amounts[r] -= float64(copies)
	if s.amounts[r] >= 0 {
		return
	}
	row := s.row(r)
	subtract(s.duals, 1, row)
	for i := range row {
		row[i] = -row[i]
	}
	s.amounts[r], s.basis[r] = -s.amounts[r], nil
}

// subtract takes a multiple of one row from another. Nearly all of a pivot's time goes here.
func subtract(row []float64, times float64, other []float64) {
	other = other[:len(row)]
	for len(row) >= 4 {
		a, b := row[:4], other[:4]
		a[0] -= float64(times * b[0])
		a[1] -= float64(times * b[1])
		a[2] -= float64(times * b[2])
		a[3] -= float64(times * b[3])
		row, other = row[4:], other[4:]
	}
	for i := range row {
		row[i] -= float64(times * other[i])
	}
}
