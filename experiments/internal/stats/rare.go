package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// fewestBatches is how many batches an estimate must effectively rest on. Below that its spread says
// little, since the bursts that were missed may outweigh those that were seen.
const fewestBatches = 25

// someBatches are enough to show the order of magnitude, give or take three.
const someBatches = 3

// A Rare accumulates a small probability, as a share of another, over independent replications that are cut into batches.
type Rare struct {
	Replications int

	hits, chances, hh, hc, cc float64
	squares, ceiling          float64
}

// Add takes one replication: its estimates of the two probabilities, the sum of the squares of each batch's part in
// the first, and a steadier estimate of something that the first cannot exceed.
func (r *Rare) Add(hits, chances, squares, ceiling float64) {
	r.Replications++
	r.hits, r.chances, r.squares, r.ceiling = r.hits+hits, r.chances+chances, r.squares+squares, r.ceiling+ceiling
	r.hh, r.hc, r.cc = r.hh+float64(hits*hits), r.hc+float64(hits*chances), r.cc+float64(chances*chances)
}

// Estimate returns the share and its 95% limits. They are Student's on a log scale, from the larger of the spreads
// between replications and between batches. Those of an estimate that is not trusted run from 0 to twice the ceiling.
func (r *Rare) Estimate(batches int) (value, low, high float64, trusted bool) {
	if r.chances == 0 {
		return 0, 0, 1, false
	}
	n, value := float64(r.Replications), min(1, r.hits/r.chances)
	if n < 2 || r.hits == 0 || r.hits*r.hits < fewestBatches*r.squares {
		high = max(2*r.ceiling/r.chances, 10*value)
		if r.hits > 0 && r.hits*r.hits >= someBatches*r.squares {
			high = min(high, 1000*value)
		}
		return value, 0, min(1, high), false
	}
	between := (r.hh - float64(2*value*r.hc) + float64(value*value*r.cc)) * n / (n - 1) / (r.hits * r.hits)
	within := r.squares/(r.hits*r.hits) - 1/(n*float64(batches))
	factor := math.Exp(distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1-tail) * math.Sqrt(max(between, within, 0)))
	return value, value / factor, min(1, value*factor), true
}
