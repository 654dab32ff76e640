package balance

import (
	"context"
	"math"
	"slices"
)

type entry struct {
	index int32
	value float64
}

// A vector is sparse, in order of index, and scaled so that its largest entry is about 1.
type vector []entry

func (v vector) find(index int32) (int, bool) {
	low, high := 0, len(v)
	for low < high {
		if mid := (low + high) / 2; v[mid].index < index {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low, low < len(v) && v[low].index == index
}

const (
	noise          = 1e-9  // an entry below this cannot be told from rounding error
	canceled       = 1e-13 // a difference below this is taken for zero
	pivotThreshold = 0.25  // of the largest entry, that a pivot must reach
)

// A subspace is a sparse basis, which Gaussian elimination narrows.
type subspace struct {
	basis   []vector  // nil where a vector has been used up
	holders [][]int32 // for each coordinate, vectors that may have an entry there
	spare   vector
	taken   int

	// Vectors that grow longer than this are given up, which narrows the subspace
	// more than it need be but keeps the elimination cheap.
	longest int
	gaveUp  bool
}

func newSubspace(dimension, longest int) *subspace {
	return &subspace{holders: make([][]int32, dimension), longest: longest}
}

func (s *subspace) add(v vector) {
	for _, e := range v {
		s.holders[e.index] = append(s.holders[e.index], int32(len(s.basis)))
	}
	s.basis = append(s.basis, v)
}

// take returns a vector of the basis, which stays in it, or nil if there is none.
func (s *subspace) take() vector {
	for range s.basis {
		s.taken = (s.taken + 1) % len(s.basis)
		if len(s.basis[s.taken]) > 0 {
			return s.basis[s.taken]
		}
	}
	return nil
}

// holdAll holds every coordinate from first on, the cheapest first, which keeps
// the basis sparse.
func (s *subspace) holdAll(ctx context.Context, first int32) {
	var left []int32
	for index := first; int(index) < len(s.holders); index++ {
		if len(s.holders[index]) > 0 {
			left = append(left, index)
		}
	}
	for limit := 8; len(left) > 0 && ctx.Err() == nil; {
		before := len(left)
		left = slices.DeleteFunc(left, func(index int32) bool {
			holders, shortest := s.prune(index), math.MaxInt32
			for _, h := range holders {
				shortest = min(shortest, len(s.basis[h]))
			}
			cheap := (len(holders)-1)*shortest <= limit
			if cheap {
				s.hold(index)
			}
			return cheap
		})
		if 16*len(left) > 15*before {
			limit += limit / 2
		}
	}
}

// prune makes a coordinate's holders exact.
func (s *subspace) prune(index int32) []int32 {
	holders := slices.DeleteFunc(s.holders[index], func(h int32) bool {
		_, present := s.basis[h].find(index)
		return !present
	})
	slices.Sort(holders)
	s.holders[index] = slices.Compact(holders)
	return s.holders[index]
}

// hold narrows the subspace to the vectors that are zero at a coordinate.
func (s *subspace) hold(index int32) {
	holders := s.prune(index)
	s.holders[index] = nil
	values, largest := make([]float64, len(holders)), 0.0
	for i, h := range holders {
		at, _ := s.basis[h].find(index)
		values[i] = s.basis[h][at].value
		s.basis[h] = slices.Delete(s.basis[h], at, at+1)
		largest = max(largest, math.Abs(values[i]))
	}
	if largest < noise {
		return
	}
	pivot := none
	for i, h := range holders {
		if math.Abs(values[i]) >= pivotThreshold*largest && (pivot == none || len(s.basis[h]) < len(s.basis[holders[pivot]])) {
			pivot = i
		}
	}
	for i, h := range holders {
		if i != pivot {
			s.subtract(h, s.basis[holders[pivot]], values[i]/values[pivot])
		}
	}
	s.basis[holders[pivot]] = nil
}

// subtract takes factor × other from a vector of the basis.
func (s *subspace) subtract(h int32, other vector, factor float64) {
	own, result := s.basis[h], s.spare[:0]
	for _, o := range other {
		for len(own) > 0 && own[0].index < o.index {
			result, own = append(result, own[0]), own[1:]
		}
		value := -float64(factor * o.value)
		if len(own) > 0 && own[0].index == o.index {
			value, own = value+own[0].value, own[1:]
		} else {
			s.holders[o.index] = append(s.holders[o.index], h)
		}
		if math.Abs(value) > canceled {
			result = append(result, entry{o.index, value})
		}
	}
	result = append(result, own...)
	if len(result) > s.longest {
		s.basis[h], s.spare, s.gaveUp = nil, result, true
		return
	}
	largest := 0.0
	for _, e := range result {
		if size := math.Abs(e.value); size > largest {
			largest = size
		}
	}
	if largest > 2 || largest < 0.5 {
		for i := range result {
			result[i].value /= largest
		}
	}
	s.basis[h], s.spare = append(s.basis[h][:0], result...), result
}
