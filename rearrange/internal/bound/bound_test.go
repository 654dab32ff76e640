package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/rearrange/internal/testsize"
)

// fewestBins is the dynamic program over subsets.
func fewestBins(weights []int64, capacity int64) int {
	filled := make([]int64, 1<<len(weights)) // full bins × capacity + the open bin's load
	for set := 1; set < len(filled); set++ {
		filled[set] = 1 << 62
		for i, w := range weights {
			if before := filled[set&^(1<<i)]; set>>i&1 == 1 {
				if before%capacity+w > capacity {
					before = ceilDiv(before, capacity) * capacity
				}
				filled[set] = min(filled[set], before+w)
			}
		}
	}
	return int(ceilDiv(filled[len(filled)-1], capacity))
}

// definitionOfL2 tries every threshold.
func definitionOfL2(weights []int64, capacity int64) (best int) {
	for _, k := range append([]int64{0}, weights...) {
		var large, excess int64
		for _, w := range weights {
			switch {
			case 2*w > capacity && w <= capacity-k:
				large, excess = large+1, excess-(capacity-w)
			case 2*w > capacity:
				large++
			case w >= k:
				excess += w
			}
		}
		if 2*k <= capacity {
			best = max(best, int(large+ceilDiv(max(0, excess), capacity)))
		}
	}
	return best
}

func TestBoundsLieBetweenL2AndTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var dualWins, patternWins int
	for range testsize.Of(150, 3000) {
		capacity := []int64{12, 60, 1000, 1e12}[random.IntN(4)]
		weights := make([]int64, 1+random.IntN(11))
		low := random.Int64N(capacity / 3)
		span := 1 + random.Int64N(capacity-low)
		for i := range weights {
			weights[i] = 1 + low + random.Int64N(span)
		}
		slices.Sort(weights)
		slices.Reverse(weights)
		work := patternWork
		l2, cheap, optimum := martelloToth(weights, capacity), Bins(weights, capacity), fewestBins(weights, capacity)
		pattern := patternBound(weights, capacity, cheap, &work)
		if l2 != definitionOfL2(weights, capacity) || pattern > optimum || quickPacking(weights, capacity) < optimum {
			t.Fatalf("%v in %d: L2 %d, cheap %d, LP %d, optimum %d", weights, capacity, l2, cheap, pattern, optimum)
		}
		for short := range 60 { // work that runs out within the knapsack, whose best so far proves nothing
			work := len(weights)*(1+len(weights)*random.IntN(3)) + short
			if got := patternBound(weights, capacity, 0, &work); got > optimum {
				t.Fatalf("%v in %d: %d with little work, but the optimum is %d", weights, capacity, got, optimum)
			}
		}
		dualWins, patternWins = dualWins+cheap-l2, patternWins+pattern-cheap
	}
	if dualWins == 0 || patternWins == 0 {
		t.Errorf("the stronger bounds gained only %d and %d", dualWins, patternWins)
	}
}
