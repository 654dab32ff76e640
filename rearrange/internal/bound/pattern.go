package bound

import "math"

const (
	patternWork = 6_000_000 // operations spent on one graph, over all its vertices
	mostSizes   = 100       // lighter items are left out, which keeps the bound valid
	priceScale  = 1 << 30
	tolerance   = 1e-7
)

// A size stands for the items of one weight.
type size struct{ weight, count int64 }

// patternBound is the bound of the configuration LP (Gilmore and Gomory), or as
// much of it as the work allows. It gives up once it cannot pass known.
//
// Floating point only proposes a price for each size. The bound is then the
// price of all items over the dearest bin, both found in integers, and that is
// valid for any prices at all.
func patternBound(weights []int64, capacity int64, known int, work *int) int {
	*work -= len(weights)
	sizes := distinctSizes(weights)
	lp := newMaster(sizes, capacity)
	for *work > 0 && math.Ceil(lp.objective()-tolerance) > float64(known) {
		*work -= len(sizes) * len(sizes)
		prices := lp.prices()
		pattern, dearest, proved := dearestBin(sizes, prices, capacity, work)
		if !proved || dearest == 0 {
			break
		}
		var total int64
		for i, s := range sizes {
			total += s.count * prices[i]
		}
		known = max(known, int(ceilDiv(total, dearest)))
		if dearest <= priceScale || !lp.enter(pattern) {
			break
		}
	}
	return known
}

func distinctSizes(weights []int64) []size {
	var sizes []size
	for i, w := range weights {
		if i == 0 || w != weights[i-1] {
			if len(sizes) == mostSizes {
				break
			}
			sizes = append(sizes, size{weight: w})
		}
		sizes[len(sizes)-1].count++
	}
	return sizes
}

// A master is the revised simplex method on: use the fewest bins, each filled
// to some pattern, that hold every item. Its products are converted to float64
// to forbid fused multiply-add, so that every processor finds the same bound.
type master struct {
	inverse [][]float64 // of the basic patterns
	bins    []float64   // of each basic pattern
}

func newMaster(sizes []size, capacity int64) *master {
	m := &master{}
	for i, s := range sizes {
		perBin := float64(min(s.count, capacity/s.weight))
		row := make([]float64, len(sizes))
		row[i] = 1 / perBin
		m.inverse, m.bins = append(m.inverse, row), append(m.bins, float64(s.count)/perBin)
	}
	return m
}

func (m *master) objective() float64 {
	var sum float64
	for _, bins := range m.bins {
		sum += bins
	}
	return sum
}

func (m *master) prices() []int64 {
	duals := make([]float64, len(m.bins))
	for _, row := range m.inverse {
		for i, value := range row {
			duals[i] += value
		}
	}
	prices := make([]int64, len(duals))
	for i, dual := range duals {
		if dual > 0 {
			prices[i] = int64(min(dual, 2) * priceScale)
		}
	}
	return prices
}

// enter pivots a pattern into the basis, and reports whether it could.
func (m *master) enter(pattern []int64) bool {
	column := make([]float64, len(pattern))
	for i, count := range pattern {
		if count == 0 {
			continue
		}
		for r, row := range m.inverse {
			column[r] += float64(row[i] * float64(count))
		}
	}
	leaving := -1
	for r, value := range column {
		if value > tolerance && (leaving < 0 || m.bins[r]/value < m.bins[leaving]/column[leaving]) {
			leaving = r
		}
	}
	if leaving < 0 {
		return false
	}
	pivot := m.inverse[leaving]
	for i := range pivot {
		pivot[i] /= column[leaving]
	}
	m.bins[leaving] /= column[leaving]
	for r, row := range m.inverse {
		if r == leaving || column[r] == 0 {
			continue
		}
		for i, value := range pivot {
			row[i] -= float64(column[r] * value)
		}
		m.bins[r] -= float64(column[r] * m.bins[leaving])
	}
	return true
}
